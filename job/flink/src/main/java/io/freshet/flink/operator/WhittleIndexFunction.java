package io.freshet.flink.operator;

import io.freshet.core.index.WhittleIndex;
import io.freshet.core.schedule.Shard;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.SlotPlan;
import io.freshet.core.schedule.TopSources;
import io.freshet.core.text.UserText;
import io.freshet.flink.stream.StreamTypeInfo;
import io.freshet.flink.wire.ShardKey;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keyed by cell and shard. Its keyed state is a {@link Shard}, which holds each source's Age of
 * Information. For each slot it applies the polls and receipts, has the policy compute each {@link
 * WhittleIndex}, and emits the top sources. A large shard prepares the next slot's ranking and sums
 * its cost metrics later, on timers, so that this work does not delay the command.
 */
public final class WhittleIndexFunction
    extends PagedStateFunction<ShardKey, Shard, ShardEvents, TopSources> {
  public static final OutputTag<ShardReport> REPORTS =
      new OutputTag<>("reports", StreamTypeInfo.SHARD_REPORT);
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(WhittleIndexFunction.class);

  /** Work between slots waits this long, leaving the CPU free while the command goes to Kafka. */
  private static final long UPKEEP_DELAY_MILLIS = 3;

  private final OperatorSettings settings;
  private transient Set<ShardKey> shardsWithTimer;

  public WhittleIndexFunction(OperatorSettings settings) {
    this.settings = settings;
  }

  @Override
  public void open(OpenContext context) throws IOException {
    super.open(context);
    shardsWithTimer = new HashSet<>();
  }

  @Override
  Shard create(ShardKey key) {
    return new Shard(settings.fleet(), settings.policy());
  }

  @Override
  public void processElement(ShardEvents events, Context context, Collector<TopSources> out)
      throws Exception {
    Shard shard = state(context.getCurrentKey());
    Consumer<ShardReport> reports = report -> context.output(REPORTS, report);
    if (events.plan().removesCell()) {
      shard.finishReport(reports);
      drop(context.getCurrentKey());
      reports.accept(ShardReport.ofRemoval(events.plan()));
      return;
    }
    shard.process(
        events,
        top -> {
          logRanking(shard, events);
          out.collect(top);
        },
        reports);
    if (shard.hasLongUpkeep() && !settings.isAudit()) {
      setTimer(context, UPKEEP_DELAY_MILLIS);
    } else {
      shard.finishReport(reports);
      shard.prepareNextSlot();
    }
  }

  @Override
  public void onTimer(long dueMillis, OnTimerContext context, Collector<TopSources> out)
      throws Exception {
    shardsWithTimer.remove(context.getCurrentKey());
    // The cell may have been removed since, and must not come back as an empty shard.
    if (hasState(context.getCurrentKey())) {
      Shard shard = state(context.getCurrentKey());
      shard.prepareNextSlot();
      shard.continueReport(Shard.REPORT_SLICE_ROWS, report -> context.output(REPORTS, report));
      if (shard.isReporting()) {
        setTimer(context, 1);
      }
    }
  }

  private void setTimer(Context context, long delayMillis) {
    if (shardsWithTimer.add(context.getCurrentKey())) {
      context.timerService().registerProcessingTimeTimer(settings.clock().millis() + delayMillis);
    }
  }

  /** Logs the shard's top sources: one more than the budget, to show the best that lost. */
  private static void logRanking(Shard shard, ShardEvents events) {
    if (LOG.isDebugEnabled()) {
      SlotPlan plan = events.plan();
      LOG.debug(
          "Slot {} of cell {}: of the sources of shard {} that may be polled, the highest are {}",
          plan.slot(),
          UserText.quoted(plan.cell()),
          events.shard(),
          shard.bestSources(plan.budget() + 1));
    }
  }
}
