package io.freshet.flink.operator;

import io.freshet.core.fleet.Settings;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Topic;
import io.freshet.core.schedule.Decision;
import io.freshet.core.schedule.Dispatcher;
import io.freshet.core.schedule.Offer;
import io.freshet.core.schedule.Round;
import io.freshet.flink.wire.Outgoing;
import java.io.IOException;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.metrics.DescriptiveStatisticsHistogram;
import org.apache.flink.util.Collector;

/** Keyed by cell: turns a round's best candidates into its command and metrics. */
public final class DispatchFunction extends PagedFunction<Dispatcher, Offer, Outgoing> {
  private static final long serialVersionUID = 1L;
  private static final int LATENCY_WINDOW = 1024;

  private final Settings settings;

  private transient CellGauges gauges;
  private transient Counter commands;
  private transient DescriptiveStatisticsHistogram latency;

  public DispatchFunction(Settings settings) {
    this.settings = settings;
  }

  @Override
  public void open(OpenContext context) throws IOException {
    super.open(context);
    MetricGroup metrics = getRuntimeContext().getMetricGroup().addGroup(CellGauges.GROUP);
    gauges = new CellGauges(metrics);
    commands = metrics.counter("commands");
    latency =
        metrics.histogram(
            "decisionLatencyMillis", new DescriptiveStatisticsHistogram(LATENCY_WINDOW));
  }

  @Override
  Dispatcher create(String cell) {
    return new Dispatcher(settings);
  }

  @Override
  public void processElement(Offer offer, Context context, Collector<Outgoing> out)
      throws Exception {
    String cell = context.getCurrentKey();
    if (offer.round().purpose() == Round.Purpose.CLOSE) {
      drop(cell);
      gauges.blank(cell);
      return;
    }
    Decision decision = state(cell).decide(offer);
    out.collect(new Outgoing(Topic.COMMANDS, cell, MessageWriter.write(decision.command())));
    commands.inc();
    latency.update(Math.max(0, System.currentTimeMillis() - offer.round().tickTime()));
    Metrics metrics = decision.metrics();
    if (metrics != null) {
      out.collect(new Outgoing(Topic.METRICS, cell, MessageWriter.write(metrics)));
      gauges.update(metrics);
    }
  }
}
