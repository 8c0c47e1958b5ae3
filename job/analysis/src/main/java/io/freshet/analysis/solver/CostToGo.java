package io.freshet.analysis.solver;

import java.util.Arrays;

/** The long-run cost to go from every state, from which the optimal polls follow. */
@SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
record CostToGo(SchedulingProblem problem, AgeStateSpace space, double[] values, int[] actions) {

  /** The expected cost to go after some polls. */
  double after(int[] ages, int polls) {
    double[] sum = {0};
    problem.forEachOutcome(
        polls, (delivered, chance) -> sum[0] += chance * values[(int) space.next(ages, delivered)]);
    return sum[0];
  }

  /** The best polls among the sources that are free to be polled. */
  int best(int[] ages, int free) {
    if (Integer.bitCount(free) <= problem.budget()) {
      return free;
    }
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int polls : actions) {
      double value = (polls & ~free) == 0 ? after(ages, polls) : least;
      if (value < least) {
        best = polls;
        least = value;
      }
    }
    return best;
  }

  /** Every set of polls that comes within {@code slack} of the best. */
  int[] nearlyBest(int[] ages, double slack) {
    double least = after(ages, best(ages, problem.everyone()));
    return Arrays.stream(actions).filter(polls -> after(ages, polls) <= least + slack).toArray();
  }
}
