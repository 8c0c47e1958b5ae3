package io.freshet.flink.operator;

import io.freshet.core.message.Metrics;
import io.freshet.core.schedule.ShardReport;
import io.freshet.flink.monitoring.CellGauges;
import io.freshet.flink.wire.EncodedOffer;
import io.freshet.flink.wire.RoundKey;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.windows.GlobalWindow;
import org.apache.flink.util.Collector;

/** Turns the merged cost reports of a cell's shards into a metrics message and Flink gauges. */
public final class MetricsFunction
    extends ProcessWindowFunction<EncodedOffer, Metrics, RoundKey, GlobalWindow> {
  private static final long serialVersionUID = 1L;

  private transient CellGauges gauges;

  @Override
  public void open(OpenContext context) {
    gauges = new CellGauges(getRuntimeContext().getMetricGroup());
  }

  @Override
  public void process(
      RoundKey key, Context context, Iterable<EncodedOffer> reduced, Collector<Metrics> out) {
    ShardReport report = reduced.iterator().next().decode();
    if (report.plan().removesCell()) {
      gauges.blank(key.cell());
    } else {
      Metrics metrics = report.metrics();
      out.collect(metrics);
      gauges.update(metrics);
    }
  }
}
