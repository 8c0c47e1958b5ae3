package io.freshet.analysis.solver;

import io.freshet.core.bound.LowerBound;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Limits;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.index.ThresholdPolicy;
import io.freshet.core.text.UserText;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** Guesses and raises each source's age cap, which is the highest age that the solver models. */
final class AgeCaps {
  private static final int MAX_CAP = 1 << 20;

  private AgeCaps() {}

  /**
   * Guesses each cap: the age at which the source is polled in the lower bound's solution, plus a
   * margin for misses.
   */
  static int[] guess(SchedulingProblem problem, LowerBound bound) {
    double meanMiss =
        IntStream.range(0, problem.size())
            .mapToDouble(source -> 1 - problem.p(source))
            .average()
            .orElse(0);
    int[] caps = new int[problem.size()];
    for (int source = 0; source < caps.length; source++) {
      Cost cost = problem.cost(source);
      long threshold =
          new DecoupledProblem(cost, problem.p(source))
              .best(Math.max(bound.charge(), Double.MIN_NORMAL))
              .age();
      // A source that is never polled needs only the ages at which its cost still rises.
      long rested =
          threshold != ThresholdPolicy.NEVER
              ? threshold
              : firstAge(age -> isLevel(problem, cost, age, bound.cost()));
      double miss = Math.max(1 - problem.p(source), meanMiss / 2);
      // Allow for a run of the source's own misses, and for waiting while other sources retry.
      double retries =
          Math.log(10 * problem.tolerance()) / Math.log(miss)
              + 2 * meanMiss * (problem.size() - 1) / problem.budget();
      long waited = Math.max(rested, problem.size() / problem.budget());
      caps[source] = checked(problem, source, waited + 1 + retries);
    }
    return caps;
  }

  /** Whether the cost's rise beyond {@code age} is negligible compared with {@code total}. */
  static boolean isLevel(SchedulingProblem problem, Cost cost, long age, double total) {
    return cost.limit() - cost.at(age)
        <= problem.tolerance() * (total + problem.negligible()) / problem.size();
  }

  /** Raises the age caps of the sources in the bit mask enough to reveal any effect on cost. */
  static int[] raise(SchedulingProblem problem, int[] caps, int sources) {
    int[] raised = caps.clone();
    for (int source = 0; source < caps.length; source++) {
      if (SchedulingProblem.has(sources, source)) {
        Cost cost = problem.cost(source);
        double now = cost.at(caps[source]);
        // If the cost is flat at the cap, go on to the age where it next rises, to see any effect.
        long rise = now < cost.limit() ? firstAge(age -> cost.at(age) > now) : Limits.SLOT;
        long wanted = Math.max(caps[source] + caps[source] / 6 + 1, rise == Limits.SLOT ? 0 : rise);
        raised[source] = checked(problem, source, (double) wanted);
      }
    }
    return raised;
  }

  /** Lowers each cap to the age from which the cost is constant, which leaves the optimum exact. */
  static int[] withoutConstantTails(SchedulingProblem problem, int[] caps) {
    int[] lowered = new int[caps.length];
    for (int source = 0; source < caps.length; source++) {
      Cost cost = problem.cost(source);
      lowered[source] = (int) Math.min(caps[source], firstAge(age -> isConstantFrom(cost, age)));
    }
    return lowered;
  }

  /** Returns a bit mask of the sources whose costs still rise beyond their caps. */
  static int stillRising(SchedulingProblem problem, int[] caps) {
    return problem.where(source -> !isConstantFrom(problem.cost(source), caps[source]));
  }

  private static boolean isConstantFrom(Cost cost, long age) {
    return Double.isFinite(cost.limit()) && cost.at(age) >= cost.limit();
  }

  /** Finds the first age that passes a monotone test, or {@link Limits#SLOT} if none does. */
  static long firstAge(LongPredicate test) {
    long from = 1;
    long to = 1;
    while (to < Limits.SLOT && !test.test(to)) {
      from = to + 1;
      to = Math.min(Limits.SLOT, 2 * to);
    }
    while (from < to) {
      long middle = (from + to) / 2;
      if (test.test(middle)) {
        to = middle;
      } else {
        from = middle + 1;
      }
    }
    return to;
  }

  private static int checked(SchedulingProblem problem, int source, double wanted) {
    double cap = Math.min(Math.ceil(wanted), (double) problem.horizon());
    if (cap > MAX_CAP) {
      throw new ProblemTooLargeException(
          "the age of "
              + UserText.quoted(problem.sources().get(source).id())
              + " matters beyond a million slots");
    }
    return (int) cap;
  }
}
