package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.traces.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** The floor: a trace's cost if every source is polled in every slot. No policy can cost less. */
public final class CostFloor implements Trace.AgeListener {
  private final List<Source> sources;
  private final long slots;
  private final IntPredicate charted;
  private final long bucketSlots;
  private final double[] costs;
  private final double[] ages;
  private final long[] present;

  /**
   * The cost in each time bucket of a {@link RunChartData}, leaving out sources with dead links.
   */
  private final double[] bucketCosts;

  /** For each source, the slots without a sample after which it counts as switched off. */
  private final long[] absentAfterSlots;

  private double costWhilePresent;
  private double costWhileAbsent;

  private CostFloor(Trace trace, List<Source> sources, long slots, IntPredicate charted) {
    this.absentAfterSlots =
        sources.stream().mapToLong(source -> absentAfterSlots(trace, source)).toArray();
    this.sources = sources;
    this.slots = slots;
    this.charted = charted;
    this.bucketSlots = RunChartData.bucketSlotsFor(slots, sources.size());
    this.costs = new double[sources.size()];
    this.ages = new double[sources.size()];
    this.present = new long[sources.size()];
    this.bucketCosts = new double[(int) (slots / bucketSlots) + 1];
  }

  /** Computes the floor. Empty for a recording, which shows a link only when it was polled. */
  public static Optional<CostFloor> of(
      Trace trace, List<Source> sources, long slots, long seed, IntPredicate charted) {
    CostFloor floor = new CostFloor(trace, sources, slots, charted);
    return trace.walkMinimumAges(sources, slots, seed, floor)
        ? Optional.of(floor)
        : Optional.empty();
  }

  private static long absentAfterSlots(Trace trace, Source source) {
    return trace
        .reportingInterval()
        .map(log -> log.absenceOf().apply(source.id()).toNanos() / trace.slotLength().nanos())
        .orElse(Long.MAX_VALUE);
  }

  @Override
  public void ageGrows(int source, long from, long until) {
    ages[source] += (until - from) * (until - from + 1.0) / 2;
    addCost(source, from, until, true);
  }

  @Override
  public void ageStaysAtOne(int source, long from, long until) {
    ages[source] += (double) (until - from);
    addCost(source, from, until, false);
  }

  private void addCost(int source, long from, long until, boolean isGrowing) {
    Cost function = sources.get(source).cost();
    boolean isAbsence = isGrowing && until - from > absentAfterSlots[source];
    present[source] += until - from;
    for (long first = from, end; first < until; first = end) {
      end = Math.min(until, (first / bucketSlots + 1) * bucketSlots);
      double cost =
          isGrowing ? function.sum(first - from + 1, end - from) : (end - first) * function.at(1);
      costs[source] += cost;
      bucketCosts[(int) (first / bucketSlots)] += charted.test(source) ? cost : 0;
      costWhileAbsent += isAbsence ? cost : 0;
      costWhilePresent += isAbsence ? 0 : cost;
    }
  }

  /**
   * The fraction of this lowest possible cost that arises in gaps so long that the device was
   * probably switched off.
   */
  double shareOfAbsences() {
    return 1 / (1 + costWhilePresent / costWhileAbsent);
  }

  double meanCost(int source) {
    return costs[source] / Math.max(1, slots);
  }

  double costInBucket(int number) {
    return bucketCosts[number];
  }

  public RunResult result() {
    List<SourceResult> results = new ArrayList<>();
    for (int i = 0; i < sources.size(); i++) {
      Source source = sources.get(i);
      double meanAge = ages[i] / Math.max(1, present[i]);
      results.add(
          new SourceResult(
              source.cell(), source.id(), meanCost(i), meanAge, present[i], 0, 0, source.rules()));
    }
    return new RunResult("floor", slots, results);
  }
}
