package io.freshet.analysis.solver;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.UserText;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A small cell to be solved exactly. Sets of sources are bit masks in an int.
 *
 * @param sources sorted by id in code-point order, which is how ties are broken
 * @param horizon how many slots to average, from ages of 1, or {@link FleetSolver#LONG_RUN}
 * @param tolerance the relative change in cost below which an answer counts as converged
 * @param negligible an absolute cost small enough to ignore, so that a cost of 0 can converge
 */
record SchedulingProblem(
    List<Source> sources, int budget, long horizon, double tolerance, double negligible) {
  static final int MAX_SOURCES = 20;

  /** Receives one possible outcome of a set of polls: which deliver, and with what probability. */
  interface Outcomes {
    void accept(int delivered, double chance);
  }

  static SchedulingProblem of(Fleet cell, long horizon, double tolerance) {
    if (cell.size() > MAX_SOURCES) {
      throw new ProblemTooLargeException(
          String.format(
              Locale.ROOT,
              "it has %,d sources, and each one multiplies the combinations of ages",
              cell.size()));
    }
    List<Source> sources =
        cell.sources().stream()
            .sorted(Comparator.comparing(Source::id, UserText.CODE_POINT_ORDER))
            .toList();
    double leastCost =
        sources.stream()
            .mapToDouble(
                source -> source.cost().at(AgeCaps.firstAge(age -> source.cost().at(age) > 0)))
            .filter(cost -> cost > 0)
            .min()
            .orElse(1);
    int budget = Math.min(cell.settings().budget(), sources.size());
    return new SchedulingProblem(sources, budget, horizon, tolerance, 1e-6 * leastCost);
  }

  int size() {
    return sources.size();
  }

  int everyone() {
    return (1 << size()) - 1;
  }

  Cost cost(int source) {
    return sources.get(source).cost();
  }

  double p(int source) {
    return sources.get(source).pOrOne();
  }

  boolean isReliable() {
    return where(source -> p(source) < 1) == 0;
  }

  /** Whether schedules end up repeating, which needs reliable links and an infinite horizon. */
  boolean hasCycles() {
    return horizon == FleetSolver.LONG_RUN && isReliable();
  }

  /** Returns the relative difference between two costs. */
  double change(double from, double to) {
    return Math.abs(from - to) / (Math.min(from, to) + negligible);
  }

  /** Returns a bit mask of the sources that pass the test. */
  int where(IntPredicate test) {
    return IntStream.range(0, size()).filter(test).map(source -> 1 << source).sum();
  }

  /** Returns every set of polls that uses the whole budget. Polling fewer is never better. */
  int[] actions() {
    return IntStream.rangeClosed(0, everyone())
        .filter(polls -> Integer.bitCount(polls) == budget)
        .toArray();
  }

  void forEachOutcome(int polls, Outcomes outcomes) {
    branch(polls, 0, 1, outcomes);
  }

  private void branch(int open, int delivered, double chance, Outcomes outcomes) {
    if (open == 0) {
      outcomes.accept(delivered, chance);
      return;
    }
    int bit = Integer.lowestOneBit(open);
    double p = p(Integer.numberOfTrailingZeros(open));
    branch(open - bit, delivered + bit, chance * p, outcomes);
    if (p < 1) {
      branch(open - bit, delivered, chance * (1 - p), outcomes);
    }
  }

  static boolean has(int set, int source) {
    return (set >> source & 1) == 1;
  }
}
