package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.traces.Trace;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** What a trace's sources cost if each is polled in every slot. No policy or budget costs less. */
public final class CostFloor implements Trace.Ages {
  private final List<Source> sources;
  private final long slots;
  private final IntPredicate charted;
  private final long stretch;
  private final double[] costs;
  private final double[] ages;
  private final long[] present;

  /** The cost of the charted sources in each stretch of a {@link RunHistory}. */
  private final double[] stretchCosts;

  private CostFloor(List<Source> sources, long slots, IntPredicate charted) {
    this.sources = sources;
    this.slots = slots;
    this.charted = charted;
    this.stretch = RunHistory.stretchOf(slots, sources.size());
    this.costs = new double[sources.size()];
    this.ages = new double[sources.size()];
    this.present = new long[sources.size()];
    this.stretchCosts = new double[(int) (slots / stretch) + 1];
  }

  /** Empty if the trace does not tell what polls that were never made would have brought. */
  public static Optional<CostFloor> of(
      Trace trace, List<Source> sources, long slots, long seed, IntPredicate charted) {
    CostFloor floor = new CostFloor(sources, slots, charted);
    return trace.freshestAges(sources, slots, seed, floor) ? Optional.of(floor) : Optional.empty();
  }

  @Override
  public void rise(int source, long from, long until) {
    Cost cost = sources.get(source).cost();
    ages[source] += (until - from) * (until - from + 1.0) / 2;
    add(source, from, until, (first, end) -> cost.sum(first - from + 1, end - from));
  }

  @Override
  public void stay(int source, long from, long until) {
    Cost cost = sources.get(source).cost();
    ages[source] += (double) (until - from);
    add(source, from, until, (first, end) -> (end - first) * cost.at(1));
  }

  private interface SlotCosts {
    double between(long first, long end);
  }

  private void add(int source, long from, long until, SlotCosts slotCosts) {
    present[source] += until - from;
    for (long first = from; first < until; first = (first / stretch + 1) * stretch) {
      double cost = slotCosts.between(first, Math.min(until, (first / stretch + 1) * stretch));
      costs[source] += cost;
      stretchCosts[(int) (first / stretch)] += charted.test(source) ? cost : 0;
    }
  }

  double meanCost(int source) {
    return costs[source] / Math.max(1, slots);
  }

  double costInStretch(int number) {
    return stretchCosts[number];
  }

  public RunResult result() {
    return new RunResult(
        "floor",
        slots,
        IntStream.range(0, sources.size())
            .mapToObj(
                i ->
                    new SourceResult(
                        sources.get(i).cell(),
                        sources.get(i).id(),
                        meanCost(i),
                        ages[i] / Math.max(1, present[i]),
                        present[i],
                        0,
                        0))
            .toList());
  }
}
