package io.freshet.core.schedule;

import static io.freshet.core.text.UserText.CODE_POINT_ORDER;

import io.freshet.core.message.Metrics;
import java.util.Comparator;
import java.util.List;

/** The part of a cell's metrics that comes from the sources of one or more shards. */
public record ShardMetrics(
    long sources,
    CostTotals total,
    CostTotals interval,
    List<Metrics.Costly> costliest,
    List<Metrics.Stale> stalest,
    Metrics.Health health) {
  static final int COSTLIEST = 10;

  private static final Comparator<Metrics.Costly> COSTLIEST_FIRST =
      Comparator.comparingDouble(Metrics.Costly::totalCost)
          .reversed()
          .thenComparing(Metrics.Costly::id, CODE_POINT_ORDER);
  private static final Comparator<Metrics.Stale> STALEST_FIRST =
      Comparator.comparingLong(Metrics.Stale::age)
          .reversed()
          .thenComparing(Metrics.Stale::id, CODE_POINT_ORDER);
  private static final Comparator<Metrics.Link> WEAKEST_FIRST =
      Comparator.comparingDouble(Metrics.Link::p).thenComparing(Metrics.Link::id, CODE_POINT_ORDER);

  /** Metrics that have only totals, and list no sources. */
  static ShardMetrics of(CostTotals total, CostTotals interval) {
    return new ShardMetrics(
        0, total, interval, List.of(), List.of(), new Metrics.Health(0, List.of(), List.of()));
  }

  ShardMetrics merge(ShardMetrics other) {
    return new ShardMetrics(
        sources + other.sources,
        total.copy().add(other.total),
        interval.copy().add(other.interval),
        TopSources.firstOf(costliest, other.costliest, COSTLIEST_FIRST, COSTLIEST),
        TopSources.firstOf(stalest, other.stalest, STALEST_FIRST, COSTLIEST),
        new Metrics.Health(
            health.suspectedDeadCount() + other.health.suspectedDeadCount(),
            TopSources.firstOf(
                health.suspectedDead(),
                other.health.suspectedDead(),
                CODE_POINT_ORDER,
                Metrics.Health.LISTED),
            TopSources.firstOf(
                health.links(), other.health.links(), WEAKEST_FIRST, Metrics.Health.LISTED)));
  }
}
