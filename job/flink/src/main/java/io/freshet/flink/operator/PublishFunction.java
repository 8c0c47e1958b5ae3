package io.freshet.flink.operator;

import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Topic;
import io.freshet.core.schedule.TopSources;
import io.freshet.flink.internals.FlinkInternals;
import io.freshet.flink.wire.EncodedOffer;
import io.freshet.flink.wire.Outgoing;
import io.freshet.flink.wire.RoundKey;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.windows.GlobalWindow;
import org.apache.flink.util.Collector;

/** Writes out a round's reduced offer as its command, or as its metrics if it has them. */
public final class PublishFunction
    extends ProcessWindowFunction<EncodedOffer, Outgoing, RoundKey, GlobalWindow> {
  private static final long serialVersionUID = 1L;

  private transient CellGauges gauges;
  private transient Counter commands;
  private transient Histogram latency;

  @Override
  public void open(OpenContext context) {
    MetricGroup metrics = getRuntimeContext().getMetricGroup().addGroup(CellGauges.GROUP);
    gauges = new CellGauges(metrics);
    commands = metrics.counter("commands");
    latency = metrics.histogram("decisionLatencyMillis", FlinkInternals.histogramOfLast(1024));
  }

  @Override
  public void process(
      RoundKey key, Context context, Iterable<EncodedOffer> reduced, Collector<Outgoing> out) {
    TopSources decision = reduced.iterator().next().decode();
    if (decision.round().removesCell()) {
      gauges.blank(key.cell());
      return;
    }
    long tickTime = decision.round().tickTime();
    Metrics metrics = decision.metrics();
    if (metrics != null) {
      out.collect(new Outgoing(Topic.METRICS, key.cell(), MessageWriter.write(metrics), tickTime));
      gauges.update(metrics);
      return;
    }
    out.collect(
        new Outgoing(
            Topic.COMMANDS, key.cell(), MessageWriter.write(decision.command()), tickTime));
    commands.inc();
    latency.update(Math.max(0, System.currentTimeMillis() - tickTime));
  }
}
