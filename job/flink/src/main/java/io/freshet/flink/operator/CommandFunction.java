package io.freshet.flink.operator;

import io.freshet.core.schedule.TopSources;
import io.freshet.core.text.UserText;
import io.freshet.flink.internals.FlinkInternals;
import io.freshet.flink.monitoring.CellGauges;
import io.freshet.flink.stream.CommandWithTickTime;
import io.freshet.flink.stream.SlotKey;
import java.time.Clock;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.windows.GlobalWindow;
import org.apache.flink.util.Collector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the result of a slot's argmax window into the poll command. */
public final class CommandFunction
    extends ProcessWindowFunction<TopSources, CommandWithTickTime, SlotKey, GlobalWindow> {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(CommandFunction.class);

  private final Clock clock;
  private transient Counter commands;
  private transient Histogram latency;

  public CommandFunction(Clock clock) {
    this.clock = clock;
  }

  @Override
  public void open(OpenContext context) {
    MetricGroup metrics = getRuntimeContext().getMetricGroup().addGroup(CellGauges.GROUP);
    commands = metrics.counter("commands");
    latency = metrics.histogram("decisionLatencyMillis", FlinkInternals.histogramOfLast(1024));
  }

  @Override
  public void process(
      SlotKey key,
      Context context,
      Iterable<TopSources> reduced,
      Collector<CommandWithTickTime> out) {
    TopSources winners = reduced.iterator().next();
    long tickTimeMillis = winners.plan().tickTimeMillis();
    out.collect(new CommandWithTickTime(winners.command(), tickTimeMillis));
    commands.inc();
    latency.update(Math.max(0, clock.millis() - tickTimeMillis));
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "Slot {} of cell {} polls {}: the highest of all shards, within a budget of {}",
          winners.plan().slot(),
          UserText.quoted(key.cell()),
          winners.best(),
          winners.plan().budget());
    }
  }
}
