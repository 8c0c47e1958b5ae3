package io.freshet.flink.operator;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.sequence.Sequencer;
import io.freshet.core.sequence.SequencerOutput;
import io.freshet.core.sequence.SequencerSettings;
import io.freshet.core.text.UserText;
import io.freshet.flink.monitoring.CellGauges;
import io.freshet.flink.monitoring.RejectionReporter;
import io.freshet.flink.monitoring.ThrottledLog;
import io.freshet.flink.startup.FleetArchive;
import io.freshet.flink.startup.SourceChangeDiskBuffer;
import io.freshet.flink.startup.SourcesTopicHistory;
import io.freshet.flink.stream.CellMessageBatch;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.util.Collector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keyed by cell. Its keyed state is a {@link Sequencer}, which makes each tick wait until the
 * receipts before it have come. This function gives the sequencer its messages, the time, and a
 * timer for when that wait (the grace time) ends. Under {@code replay --audit} the time is that of
 * the recorded messages.
 */
public final class SequencerFunction
    extends PagedStateFunction<String, Sequencer, CellMessageBatch, ShardEvents>
    implements CheckpointedFunction {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(SequencerFunction.class);

  private final OperatorSettings settings;
  private final SourcesTopicHistory history;
  private transient CellRegistry cells;
  private transient FleetArchive fleet;
  private transient SourceChangeDiskBuffer earlierChanges;
  private transient BacklogDetector backlog;
  private transient Map<String, Long> timerMillisByCell;
  private transient RejectionReporter rejections;
  private transient Counter graceTimeouts;
  private transient ThrottledLog warnings;
  private transient long liveSinceMillis;

  public SequencerFunction(OperatorSettings settings, SourcesTopicHistory history) {
    this.settings = settings;
    this.history = history;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    // Source changes sent after this time wait for a tick that is as new. After a restore, all do.
    liveSinceMillis =
        context.isRestored()
            ? Long.MIN_VALUE
            : Objects.requireNonNullElse(settings.recordedStartMillis(), Long.MAX_VALUE);
    fleet = FleetArchive.open(getRuntimeContext());
    cells =
        new CellRegistry(
            getRuntimeContext(), context.getOperatorStateStore(), fleet.cells(), settings.clock());
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    cells.save();
  }

  @Override
  public void open(OpenContext context) throws IOException {
    super.open(context);
    MetricGroup metrics = getRuntimeContext().getMetricGroup();
    timerMillisByCell = new HashMap<>();
    backlog = new BacklogDetector(settings.tolerance().graceMillis());
    rejections = new RejectionReporter(metrics, settings.clock());
    graceTimeouts = metrics.addGroup(CellGauges.GROUP).counter("graceTimeouts");
    warnings = new ThrottledLog(LOG, settings.clock());
    earlierChanges = new SourceChangeDiskBuffer();
    earlierChanges.fill(history, settings.fleet(), cells::isOfThisTask);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(cells, fleet, earlierChanges);
  }

  @Override
  Sequencer create(String cell) {
    return new Sequencer(
        cell,
        settings.fleet(),
        new SequencerSettings(
            settings.tolerance(),
            settings.shards(),
            settings.severalPartitions(),
            settings.isAudit() ? HeapAllowance.UNLIMITED : cells.allowanceOf(cell)),
        fleet.has(cell) ? () -> fleet.sources(cell) : null);
  }

  @Override
  boolean isDormant(Sequencer sequencer) {
    return sequencer.footprint(HeapUse.SOURCES) == 0;
  }

  @Override
  void onLoaded(Sequencer sequencer) {
    sequencer.start(() -> settings.isAudit() ? 0 : nowMillis());
  }

  @Override
  public void processElement(CellMessageBatch batch, Context context, Collector<ShardEvents> events)
      throws Exception {
    Output out = new Output(context, events);
    long beganMillis = nowMillis();
    Sequencer sequencer = sequencerOf(batch.cell(), settings.isAudit() ? 0 : beganMillis, out);
    for (ParsedMessage message : batch.messages()) {
      if (settings.isAudit()) {
        sequencer.onTime(message.origin().timestamp(), tickTime -> false, out);
      }
      sequencer.accept(
          message, settings.isAudit() ? message.origin().timestamp() : beganMillis, out);
      backlog.onMessage(message, beganMillis);
    }
    long endedMillis = nowMillis();
    backlog.onWork(beganMillis, endedMillis);
    finish(sequencer, Math.max(endedMillis, sequencer.deadlineMillis()), out);
  }

  @Override
  public void onTimer(long dueMillis, OnTimerContext context, Collector<ShardEvents> events)
      throws Exception {
    timerMillisByCell.remove(context.getCurrentKey(), dueMillis);
    Output out = new Output(context, events);
    long nowMillis = nowMillis();
    Sequencer sequencer = sequencerOf(context.getCurrentKey(), nowMillis, out);
    if (!backlog.wasStalled(dueMillis, nowMillis)) {
      sequencer.onTime(nowMillis, tickTime -> backlog.isReadingBefore(tickTime, nowMillis), out);
    }
    long deadline = sequencer.deadlineMillis();
    finish(
        sequencer,
        deadline > nowMillis ? deadline : nowMillis() + BacklogDetector.QUIET_MILLIS,
        out);
  }

  /** Returns a cell's sequencer. On first use, gives it the source changes from before startup. */
  private Sequencer sequencerOf(String cell, long nowMillis, SequencerOutput out) throws Exception {
    Sequencer sequencer = state(cell);
    Iterable<ParsedMessage> changes = earlierChanges.take(cell);
    if (changes != null) {
      sequencer.catchUp(changes, liveSinceMillis, nowMillis, out);
    }
    return sequencer;
  }

  /** Deletes the state of a cell that does not exist, or else sets a timer for a tick's timeout. */
  private void finish(Sequencer sequencer, long deadlineMillis, Output out) {
    String cell = out.context.getCurrentKey();
    cells.update(cell, sequencer, out.hasDecided);
    if (LOG.isDebugEnabled()) {
      sequencer.describeWait().ifPresent(LOG::debug);
    }
    if (sequencer.isVacant()) {
      drop(cell);
    } else if (!settings.isAudit()
        && deadlineMillis < timerMillisByCell.getOrDefault(cell, Sequencer.NO_DEADLINE)) {
      // A timer is set only if no earlier one is pending, so that most slots need none.
      timerMillisByCell.put(cell, deadlineMillis);
      out.context.timerService().registerProcessingTimeTimer(deadlineMillis);
    }
  }

  private long nowMillis() {
    return settings.clock().millis();
  }

  private final class Output implements SequencerOutput {
    private final Context context;
    private final Collector<ShardEvents> collector;
    private boolean hasDecided;

    Output(Context context, Collector<ShardEvents> collector) {
      this.context = context;
      this.collector = collector;
    }

    @Override
    public void send(ShardEvents events) {
      hasDecided = true;
      collector.collect(events);
    }

    @Override
    public void reject(Rejection rejection) {
      context.output(RejectionReporter.REJECTIONS, rejections.report(rejection));
    }

    @Override
    public void graceRanOut(Tick tick, String missing) {
      graceTimeouts.inc();
      warnings.warn(
          () ->
              "The grace time ran out: slot %s of cell %s is decided without %s"
                  .formatted(tick.slot(), UserText.quoted(tick.cell()), missing));
    }
  }
}
