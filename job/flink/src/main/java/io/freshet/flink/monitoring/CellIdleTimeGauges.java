package io.freshet.flink.monitoring;

import io.freshet.core.text.UserText;
import java.time.Clock;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/**
 * A Flink gauge per cell: the seconds since its last decided slot or, if it has had none since the
 * job started, since the task learned of the cell.
 */
public final class CellIdleTimeGauges {
  private final MetricGroup group;
  private final Clock clock;
  private final Set<String> registered = new HashSet<>();

  /** When each cell last had a slot decided. Metric reporters read this from other threads. */
  private final Map<String, Long> decidedMillis = new ConcurrentHashMap<>();

  public CellIdleTimeGauges(MetricGroup metrics, Clock clock) {
    this.clock = clock;
    this.group = metrics.addGroup(CellGauges.GROUP);
  }

  /** Updates a cell's gauge. Flink cannot unregister a gauge, so a removed cell's reads 0. */
  public void update(String cell, boolean exists, boolean wasDecided) {
    if (!exists) {
      decidedMillis.remove(cell);
    } else if ((wasDecided || !decidedMillis.containsKey(cell))
        && decidedMillis.put(cell, clock.millis()) == null
        && registered.add(cell)) {
      Gauge<Long> idle =
          () ->
              Math.max(0, clock.millis() - decidedMillis.getOrDefault(cell, Long.MAX_VALUE)) / 1000;
      group.addGroup("cell", UserText.printable(cell)).gauge("idleSeconds", idle);
    }
  }

  public Set<String> cells() {
    return decidedMillis.keySet();
  }
}
