package io.freshet.analysis.solver;

import io.freshet.core.bound.LowerBound;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Limits;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.index.ThresholdPolicy;
import io.freshet.core.text.UserText;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** Chooses where to cap each source's age: a first guess, and the next cap to try. */
final class AgeCaps {
  private static final int MAX_CAP = 1 << 20;

  private AgeCaps() {}

  /** Each source's threshold at the price of a poll, and then room for a run of misses. */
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
      // A source that nobody polls needs only the ages at which its cost still rises.
      long rested =
          threshold != ThresholdPolicy.NEVER
              ? threshold
              : firstAge(age -> isLevel(problem, cost, age, bound.cost()));
      double miss = Math.max(1 - problem.p(source), meanMiss / 2);
      // Its own misses, and those of the sources that are ahead of it.
      double retries =
          Math.log(10 * problem.tolerance()) / Math.log(miss)
              + 2 * meanMiss * (problem.size() - 1) / problem.budget();
      long waited = Math.max(rested, problem.size() / problem.budget());
      caps[source] = checked(problem, source, waited + 1 + retries);
    }
    return caps;
  }

  /** Whether all that a cost has yet to rise is lost in the tolerance of a total. */
  static boolean isLevel(SchedulingProblem problem, Cost cost, long age, double total) {
    return cost.limit() - cost.at(age)
        <= problem.tolerance() * (total + problem.negligible()) / problem.size();
  }

  /** The caps, with those of some sources raised far enough to show whether they matter. */
  static int[] raise(SchedulingProblem problem, int[] caps, int sources) {
    int[] raised = caps.clone();
    for (int source = 0; source < caps.length; source++) {
      if (SchedulingProblem.has(sources, source)) {
        Cost cost = problem.cost(source);
        double now = cost.at(caps[source]);
        // On a plateau, a cap short of the next rise would change nothing and prove nothing.
        long rise = now < cost.limit() ? firstAge(age -> cost.at(age) > now) : Limits.SLOT;
        long wanted = Math.max(caps[source] + caps[source] / 6 + 1, rise == Limits.SLOT ? 0 : rise);
        raised[source] = checked(problem, source, (double) wanted);
      }
    }
    return raised;
  }

  /** The caps, lowered to where a cost turns constant: the optimum cannot tell later ages apart. */
  static int[] withoutConstantTails(SchedulingProblem problem, int[] caps) {
    int[] lowered = new int[caps.length];
    for (int source = 0; source < caps.length; source++) {
      Cost cost = problem.cost(source);
      lowered[source] = (int) Math.min(caps[source], firstAge(age -> isConstantFrom(cost, age)));
    }
    return lowered;
  }

  /** The sources whose costs rise past their caps. */
  static int stillRising(SchedulingProblem problem, int[] caps) {
    return problem.where(source -> !isConstantFrom(problem.cost(source), caps[source]));
  }

  private static boolean isConstantFrom(Cost cost, long age) {
    return Double.isFinite(cost.limit()) && cost.at(age) >= cost.limit();
  }

  /** The first age that passes a test which all later ones pass too, or else the greatest age. */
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
