package io.freshet.core.schedule;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.Metrics;
import java.util.List;

/**
 * What one or more shards contribute to a cell's cost metrics.
 *
 * @param top the sources chosen in the reported slot, since the metrics count those polls too
 */
public record ShardReport(TopSources top, ShardMetrics figures) {
  /** The empty report that a shard sends when its cell is removed, to clear the cell's gauges. */
  public static ShardReport ofRemoval(SlotPlan plan) {
    return new ShardReport(
        new TopSources(plan, List.of()), ShardMetrics.of(new CostTotals(), new CostTotals()));
  }

  public SlotPlan plan() {
    return top.plan();
  }

  public ShardReport merge(ShardReport other) {
    return new ShardReport(top.argmax(other.top), figures.merge(other.figures));
  }

  /** The cell's metrics, once the reports of all its shards are merged. */
  public Metrics metrics() {
    SlotPlan.Counts counts = requireNonNull(plan().counts());
    int polls = top.best().size();
    return new Metrics(
        plan().cell(),
        plan().slot(),
        counts.slotLength(),
        figures.sources(),
        figures.total().figures(counts.slots(), counts.polls() + polls, counts.airtime()),
        figures
            .interval()
            .figures(
                counts.intervalSlots(), counts.intervalPolls() + polls, counts.intervalAirtime()),
        counts.graceTimeouts(),
        plan().link().down(),
        figures.costliest(),
        figures.stalest(),
        figures.health());
  }
}
