package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.traces.Trace;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The cost by which policies are ranked. On simulated links it is the whole mean cost. On a trace
 * it is the <b>avoidable cost</b>: the cost above the {@link CostFloor}, without dead links. A dead
 * device costs the same under every policy, and so much that it would hide all differences.
 */
public final class PolicyRankingCost {
  private final LinkDeliveryRates links;
  private final BitSet leftOut = new BitSet();
  private final Optional<CostFloor> floor;
  private final List<String> warnings;

  public PolicyRankingCost(Scenario scenario) {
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

  /** Returns warnings that an assumed slot length or switched-off devices decide the result. */
  public List<String> warnings() {
    return warnings;
  }

  public LinkDeliveryRates links() {
    return links;
  }

  /** Returns the result of polling every source in every slot, dead links included, if known. */
  public Optional<RunResult> floor() {
    return floor.map(CostFloor::result);
  }

  /** Whether the ranking leaves out cost that no policy can avoid, such as that of dead links. */
  public boolean isAvoidableCost() {
    return floor.isPresent() || !leftOut.isEmpty();
  }

  /** Returns the indexes of the sources that are left out because their links are dead. */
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

  /** Whether the mean cost is within 10% of that of polling every source in every slot. */
  boolean isNearFloor(PolicyOutcome outcome) {
    return floor().filter(least -> outcome.meanCost() <= 1.1 * least.meanCost()).isPresent();
  }

  /** Returns one source's contribution to the cost by which the outcome is ranked. */
  public double of(PolicyOutcome outcome, int source) {
    double cost = outcome.result().sources().get(source).meanCost();
    return counts(source) ? excess(cost, floor.isPresent() ? floor.get().meanCost(source) : 0) : 0;
  }

  /** Returns the cost of one time bucket of a {@link RunChartData}, less its {@link CostFloor}. */
  double inBucket(int number, double cost) {
    return excess(cost, floor.isPresent() ? floor.get().costInBucket(number) : 0);
  }

  /** Returns {@code cost - least}, or 0 if the difference is only a rounding error. */
  private static double excess(double cost, double least) {
    return Double.isInfinite(cost) || cost - least > 1e-12 * cost
        ? cost - Math.min(least, Double.MAX_VALUE)
        : 0;
  }
}
