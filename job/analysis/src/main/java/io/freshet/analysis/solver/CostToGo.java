package io.freshet.analysis.solver;

import java.util.Arrays;

/**
 * For every state, its relative value in dynamic programming: the extra cost of starting from it.
 * Sets of sources, such as polls, are bit masks.
 */
@SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
record CostToGo(SchedulingProblem problem, AgeStateSpace space, double[] values, int[] actions) {

  /** Returns the expected cost to go after the given polls are made at the given ages. */
  double after(int[] ages, int polls) {
    double[] sum = {0};
    problem.forEachOutcome(
        polls, (delivered, chance) -> sum[0] += chance * values[(int) space.next(ages, delivered)]);
    return sum[0];
  }

  /** Returns the best polls, as a bit mask, among the sources in the bit mask {@code free}. */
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

  /** Returns every set of polls whose cost to go is within {@code slack} of the best. */
  int[] nearlyBest(int[] ages, double slack) {
    double least = after(ages, best(ages, problem.everyone()));
    return Arrays.stream(actions).filter(polls -> after(ages, polls) <= least + slack).toArray();
  }
}
