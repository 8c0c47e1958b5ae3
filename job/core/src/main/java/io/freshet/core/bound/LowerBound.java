package io.freshet.core.bound;

import io.freshet.core.bound.LagrangianRelaxation.Solution;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.index.ThresholdPolicy;

/**
 * The Lagrangian bound: no schedule of a cell has a lower long-run cost on independent links.
 *
 * <p>Let each source poll as it likes at a charge {@code C}. The sum of their optimal costs, less
 * {@code budget * C}, is a bound for every {@code C}. It is concave in {@code C}, and greatest
 * where the sources together just use up the budget.
 *
 * @param cost infinite if it is near or past the range of a double
 * @param charge the price of a unit of budget at which the bound is reached
 */
public record LowerBound(double cost, double charge) {
  private static final double TOLERANCE = 1e-9;

  /** The cap leaves room to add up the costs of ten million sources without overflow. */
  private static final double MAX_CHARGE = 1e300;

  /**
   * A large fleet's charge is first estimated from one in this many distinct sources. It is a
   * prime, so that a pattern in the fleet file is unlikely to bias the sample.
   */
  private static final int SAMPLE_STRIDE = 31;

  /** The sum of the bounds of a fleet's cells. */
  public static double ofFleet(Fleet fleet) {
    return fleet.cells().values().stream()
        .mapToDouble(cell -> ofCell(cell).cost)
        .reduce(0, Double::sum);
  }

  public static LowerBound ofCell(Fleet cell) {
    return of(LagrangianRelaxation.of(cell.groups()), cell.settings().budget());
  }

  /** Returns {@code cost / bound - 1}, or 0 if both are zero. */
  public static double gap(double cost, double bound) {
    return cost == 0 && bound == 0 ? 0 : cost / bound - 1;
  }

  /** The source's optimal threshold at this charge, or {@link ThresholdPolicy#NEVER}. */
  public long thresholdOf(Source source) {
    return DecoupledProblemWithRules.of(source).threshold(charge, 1, ThresholdPolicy.NEVER, 1);
  }

  private static LowerBound of(LagrangianRelaxation sources, double budget) {
    if (sources.demand() <= budget * (1 + TOLERANCE)) {
      return at(sources.solve(0, null, null), budget);
    }
    if (Double.isInfinite(sources.solve(0, null, null).cost())) {
      return new LowerBound(Double.POSITIVE_INFINITY, MAX_CHARGE);
    }
    Solution low = null;
    Solution high = null;
    boolean sampled = sources.kinds() > 32 * SAMPLE_STRIDE;
    double charge = sampled ? chargeOfSample(sources, budget) : 1;
    for (double step = sampled ? 1.03 : 2; low == null || high == null; step *= step) {
      Solution solution = sources.solve(charge, low, high);
      if (solution.polls() <= budget) {
        high = solution;
        charge /= step;
      } else if (charge < MAX_CHARGE) {
        low = solution;
        charge = Math.min(MAX_CHARGE, charge * step);
      } else {
        return new LowerBound(Double.POSITIVE_INFINITY, charge);
      }
    }
    return narrow(sources, budget, low, high);
  }

  private static double chargeOfSample(LagrangianRelaxation sources, double budget) {
    LagrangianRelaxation sample = sources.sample(SAMPLE_STRIDE);
    double charge = of(sample, budget * sample.demand() / sources.demand()).charge;
    return charge > 0 ? charge : 1;
  }

  /** Finds the best charge between one whose polls exceed the budget and one whose polls fit. */
  private static LowerBound narrow(
      LagrangianRelaxation sources, double budget, Solution cheap, Solution dear) {
    Solution low = cheap;
    Solution high = dear;
    double lastGap = Double.POSITIVE_INFINITY;
    while (true) {
      LowerBound below = at(low, budget);
      LowerBound above = at(high, budget);
      LowerBound best = below.cost >= above.cost ? below : above;
      // The bound is concave in the charge, so the tangents at both ends meet above its maximum.
      // That limits what more search can gain.
      double meeting = (high.cost() - low.cost()) / (low.polls() - high.polls());
      double gap = low.cost() + meeting * (low.polls() - budget) - best.cost;
      double charge = gap < lastGap / 8 ? interpolate(low, high, budget) : meeting;
      if (low.charge() > 0 && high.charge() > 16 * low.charge()) {
        charge = Math.sqrt(low.charge()) * Math.sqrt(high.charge());
      }
      if (!isBetween(charge, low, high)) {
        charge = meeting;
      }
      if (gap <= TOLERANCE * best.cost || !isBetween(charge, low, high)) {
        return best;
      }
      Solution solution = sources.solve(charge, low, high);
      if (solution.polls() > budget) {
        low = solution;
      } else {
        high = solution;
      }
      lastGap = gap;
    }
  }

  /** Estimates the charge that just uses the budget, taking polls as a power of the charge. */
  private static double interpolate(Solution low, Solution high, double budget) {
    double share = Math.log(low.polls() / budget) / Math.log(low.polls() / high.polls());
    return low.charge() * Math.pow(high.charge() / low.charge(), share);
  }

  private static boolean isBetween(double charge, Solution low, Solution high) {
    return charge > low.charge() && charge < high.charge();
  }

  private static LowerBound at(Solution solution, double budget) {
    return new LowerBound(
        solution.cost() + solution.charge() * (solution.polls() - budget), solution.charge());
  }
}
