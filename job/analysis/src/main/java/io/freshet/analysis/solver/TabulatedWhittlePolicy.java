package io.freshet.analysis.solver;

import io.freshet.core.index.WhittleIndex;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The Whittle policy on capped ages: the highest index wins, then greater age, then lower id. */
final class TabulatedWhittlePolicy {
  private final int budget;
  private final long[][] scores;

  TabulatedWhittlePolicy(SchedulingProblem problem, AgeStateSpace space) {
    this.budget = problem.budget();
    this.scores = new long[problem.size()][];
    Arrays.setAll(
        scores,
        source ->
            IntStream.rangeClosed(1, space.cap(source))
                .mapToLong(age -> WhittleIndex.score(problem.cost(source), age, problem.p(source)))
                .toArray());
  }

  int polls(int[] ages) {
    int polls = 0;
    for (int taken = 0; taken < budget; taken++) {
      int best = -1;
      for (int source = 0; source < ages.length; source++) {
        if (!SchedulingProblem.has(polls, source) && (best < 0 || beats(source, best, ages))) {
          best = source;
        }
      }
      polls |= 1 << best;
    }
    return polls;
  }

  private boolean beats(int source, int other, int[] ages) {
    long score = scores[source][ages[source] - 1];
    long otherScore = scores[other][ages[other] - 1];
    return score != otherScore
        ? score > otherScore
        : seniority(source, ages) > seniority(other, ages);
  }

  /** The age for breaking ties. An age at its cap could be any greater age, so it ranks highest. */
  private int seniority(int source, int[] ages) {
    return ages[source] == scores[source].length ? Integer.MAX_VALUE : ages[source];
  }
}
