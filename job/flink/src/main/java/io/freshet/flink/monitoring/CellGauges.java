package io.freshet.flink.monitoring;

import io.freshet.core.message.Metrics;
import io.freshet.core.text.UserText;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/** Shows each cell's latest metrics message to Flink's reporters, with the cell as a label. */
public final class CellGauges {
  public static final String GROUP = "freshet";

  private static final Map<String, ToDoubleFunction<Metrics>> GAUGES =
      Map.of(
          "slot",
          Metrics::slot,
          "sources",
          Metrics::sources,
          "meanCost",
          metrics -> Math.min(metrics.interval().meanCost(), Double.MAX_VALUE),
          "meanAge",
          metrics -> metrics.interval().meanAge(),
          "maxAge",
          metrics -> metrics.interval().maxAge(),
          "polls",
          metrics -> metrics.total().polls(),
          "delivered",
          metrics -> metrics.total().delivered(),
          "linkDown",
          metrics -> metrics.linkDown() ? 1 : 0,
          "suspectedDead",
          metrics -> metrics.health().suspectedDeadCount());

  private final MetricGroup group;
  private final Set<String> registered = new HashSet<>();

  /** The gauge values by cell and name. Flink's metric reporters read them from other threads. */
  private final Map<String, Map<String, Double>> latest = new ConcurrentHashMap<>();

  public CellGauges(MetricGroup metrics) {
    this.group = metrics.addGroup(GROUP);
  }

  public void update(Metrics metrics) {
    String cell = metrics.cell();
    Map<String, Double> values = new HashMap<>();
    GAUGES.forEach((name, figure) -> values.put(name, figure.applyAsDouble(metrics)));
    latest.put(cell, values);
    if (registered.add(cell)) {
      MetricGroup ofCell = group.addGroup("cell", UserText.printable(cell));
      for (String name : GAUGES.keySet()) {
        Gauge<Double> gauge = () -> latest.getOrDefault(cell, Map.of()).getOrDefault(name, 0.0);
        ofCell.gauge(name, gauge);
      }
    }
  }

  /** Sets a removed cell's gauges to 0, since Flink cannot unregister a gauge. */
  public void blank(String cell) {
    latest.remove(cell);
  }
}
