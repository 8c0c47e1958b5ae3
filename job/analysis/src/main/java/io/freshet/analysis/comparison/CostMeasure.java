package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.traces.Trace;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What policies are ranked by. On a trace that is the <b>avoidable cost</b>: the cost over the
 * {@link CostFloor}, on the living links. A dead device costs the same under every policy, and so
 * much that it would hide all else. On simulated links it is the whole cost.
 */
public final class CostMeasure {
  private final LinkDeliveryRates links;
  private final BitSet leftOut = new BitSet();
  private final Optional<CostFloor> floor;
  private final List<String> warnings;

  public CostMeasure(Scenario scenario) {
    links = new LinkDeliveryRates(scenario);

    Trace trace = scenario.trace();
    if (trace != null
        && links.below(LinkDeliveryRates.DEAD_BELOW).count() < scenario.fleet().size()) {
      links.below(LinkDeliveryRates.DEAD_BELOW).forEach(leftOut::set);
    }
    floor =
        trace == null
            ? Optional.empty()
            : CostFloor.of(
                trace, scenario.sources(), scenario.slots(), scenario.seed(), this::counts);
    warnings =
        trace == null || trace.reportingInterval().isEmpty()
            ? List.of()
            : AssumptionWarnings.of(trace, trace.reportingInterval().get(), floor.orElseThrow());
  }

  /** The {@link AssumptionWarnings} on assumptions that decide it. */
  public List<String> warnings() {
    return warnings;
  }

  public LinkDeliveryRates links() {
    return links;
  }

  /** The result of an unlimited budget for every source, the dead too. */
  public Optional<RunResult> floor() {
    return floor.map(CostFloor::result);
  }

  /** Whether it differs from the mean cost. */
  public boolean isAvoidableCost() {
    return floor.isPresent() || !leftOut.isEmpty();
  }

  /** The sources whose links are as good as dead, by their places in the results. */
  IntStream leftOut() {
    return leftOut.stream();
  }

  boolean counts(int source) {
    return !leftOut.get(source);
  }

  public double of(PolicyOutcome outcome) {
    return IntStream.range(0, outcome.result().sources().size())
        .mapToDouble(source -> of(outcome, source))
        .sum();
  }

  /** Whether the mean cost is within 10% of the floor. */
  boolean isNearFloor(PolicyOutcome outcome) {
    return floor().filter(least -> outcome.meanCost() <= 1.1 * least.meanCost()).isPresent();
  }

  /** One source's part of it. */
  public double of(PolicyOutcome outcome, int source) {
    double cost = outcome.result().sources().get(source).meanCost();
    return counts(source) ? excess(cost, floor.isPresent() ? floor.get().meanCost(source) : 0) : 0;
  }

  /**
   * Takes the floor off what the sources that count have cost in a stretch of a {@link RunHistory}.
   */
  double inBucket(int number, double cost) {
    return excess(cost, floor.isPresent() ? floor.get().costInBucket(number) : 0);
  }

  /** A difference within rounding is none. */
  private static double excess(double cost, double least) {
    return Double.isInfinite(cost) || cost - least > 1e-12 * cost
        ? cost - Math.min(least, Double.MAX_VALUE)
        : 0;
  }
}
