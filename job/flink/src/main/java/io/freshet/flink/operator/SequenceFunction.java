package io.freshet.flink.operator;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapBudget;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.sequence.Sequencer;
import io.freshet.core.sequence.SequencerOutput;
import io.freshet.core.sequence.SequencerSettings;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.flink.internals.FlinkInternals;
import io.freshet.flink.state.RunLog;
import io.freshet.flink.wire.EncodedArrivals;
import io.freshet.flink.wire.EncodedFrame;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Keyed by cell: gives each cell's {@link Sequencer} its messages, a clock and a timer. */
public final class SequenceFunction
    extends PagedStateFunction<String, Sequencer, EncodedArrivals, EncodedFrame>
    implements CheckpointedFunction, CheckpointListener {
  private static final long serialVersionUID = 1L;

  private final OperatorSettings plan;
  private final SourcesTopicHistory backlog;

  private transient FleetArchive fleet;
  private transient SourceChangeSpool earlierChanges;
  private transient HeapBudget heap;
  private transient IdleGauges idle;
  private transient @Nullable RunLog runLog;

  /**
   * Each cell, the heap that its sources and waiting changes take, and whether it exists yet. Keyed
   * state is read only as each is used.
   */
  private transient ListState<Tuple3<String, Long, Boolean>> knownCells;

  /** The time of each cell's next timer. */
  private transient Map<String, Long> timers;

  private transient RejectionReporter rejects;
  private transient Counter graceTimeouts;
  private transient ThrottledLog log;
  private transient BacklogDetector lag;
  private transient long liveSince;
  private transient boolean listsCells;
  private transient boolean stopping;

  public SequenceFunction(OperatorSettings plan, SourcesTopicHistory backlog) {
    this.plan = plan;
    this.backlog = backlog;
  }

  /** A restored job counts as having run all along, so a change that came late stays late. */
  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    liveSince = context.isRestored() ? Long.MIN_VALUE : plan.liveSince();
    knownCells =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>(
                    "cells", Types.TUPLE(Types.STRING, Types.LONG, Types.BOOLEAN)));
    heap =
        new HeapBudget(
            getRuntimeContext().getJobInfo().getJobId().toHexString(), HeapAllowance.WHOLE_PROCESS);
    idle = new IdleGauges(getRuntimeContext().getMetricGroup());
    for (Tuple3<String, Long, Boolean> cell : knownCells.get()) {
      listsCells = true;
      if (isOfThisTask(cell.f0)) {
        heap.record(cell.f0, use -> use == HeapUse.SOURCES ? cell.f1 : 0);
        idle.note(cell.f0, cell.f2, false);
      }
    }
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    knownCells.update(
        Stream.concat(idle.cells().stream(), heap.cells().stream())
            .distinct()
            .map(
                cell ->
                    Tuple3.of(
                        cell, heap.bytesOf(cell, HeapUse.SOURCES), idle.cells().contains(cell)))
            .toList());
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    if (runLog != null && !stopping) {
      runLog.onCheckpoint();
    }
  }

  @Override
  public void onStop(String savepoint) {
    stopping = true;
    if (runLog != null) {
      runLog.onStop(savepoint);
    }
  }

  @Override
  public void open(OpenContext context) throws IOException {
    super.open(context);
    fleet = FleetArchive.open(getRuntimeContext());
    if (!listsCells) {
      fleet.cells().filter(this::isOfThisTask).forEach(cell -> idle.note(cell, true, false));
    }
    if (plan.state() != null && getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
      runLog = new RunLog(plan.state(), getRuntimeContext().getJobInfo().getJobId().toHexString());
    }
    timers = new HashMap<>();
    lag = new BacklogDetector(plan.tolerance().graceMillis());
    rejects = new RejectionReporter(getRuntimeContext().getMetricGroup());
    graceTimeouts =
        getRuntimeContext().getMetricGroup().addGroup(CellGauges.GROUP).counter("graceTimeouts");
    log = new ThrottledLog(LoggerFactory.getLogger(SequenceFunction.class));
    earlierChanges = new SourceChangeSpool();
    backlog.forEach(this::keepIfOfThisTask);
  }

  @Override
  public void close() throws IOException {
    // Flink also closes a function that it has not opened.
    Optional.ofNullable(heap).ifPresent(HeapBudget::close);
    Optional.ofNullable(runLog).ifPresent(RunLog::close);
    IOUtils.close(fleet, earlierChanges);
  }

  @Override
  Sequencer create(String cell) {
    return new Sequencer(
        cell,
        plan.settings(),
        new SequencerSettings(
            plan.tolerance(),
            plan.shards(),
            plan.severalPartitions(),
            plan.usesRecordedTime() ? HeapAllowance.UNLIMITED : heap.allowanceOf(cell)),
        fleet.has(cell) ? () -> fleet.sources(cell) : null);
  }

  @Override
  boolean isDormant(Sequencer sequencer) {
    return sequencer.footprint(HeapUse.SOURCES) == 0;
  }

  @Override
  void onLoaded(Sequencer sequencer) {
    sequencer.start(() -> plan.usesRecordedTime() ? 0 : System.currentTimeMillis());
  }

  @Override
  public void processElement(
      EncodedArrivals arrivals, Context context, Collector<EncodedFrame> frames) throws Exception {
    String cell = context.getCurrentKey();
    Output out = new Output(context, frames);
    long began = System.currentTimeMillis();
    Sequencer sequencer = sequencerOf(cell, plan.usesRecordedTime() ? 0 : began, out);
    for (ParsedMessage arrival : arrivals.decode()) {
      long now = plan.usesRecordedTime() ? arrival.origin().timestamp() : began;
      if (plan.usesRecordedTime()) {
        sequencer.onTime(now, tickTime -> false, out);
      }
      sequencer.accept(arrival, now, out);
      lag.onArrival(arrival, began);
    }
    long ended = System.currentTimeMillis();
    lag.onWork(began, ended);
    dropOrSetTimer(sequencer, Math.max(ended, sequencer.deadline()), out);
  }

  @Override
  public void onTimer(long due, OnTimerContext context, Collector<EncodedFrame> frames)
      throws Exception {
    String cell = context.getCurrentKey();
    timers.remove(cell, due);
    Output out = new Output(context, frames);
    long now = System.currentTimeMillis();
    Sequencer sequencer = sequencerOf(cell, now, out);
    if (!lag.wasStalled(due, now)) {
      sequencer.onTime(now, tickTime -> lag.isReadingBefore(tickTime, now), out);
    }
    long deadline = sequencer.deadline();
    dropOrSetTimer(
        sequencer,
        deadline > now ? deadline : System.currentTimeMillis() + BacklogDetector.QUIET_MILLIS,
        out);
  }

  /** The sequencer of a cell, which has had the source changes from before the job started. */
  private Sequencer sequencerOf(String cell, long now, SequencerOutput out) throws Exception {
    Sequencer sequencer = state(cell);
    Iterable<ParsedMessage> changes = earlierChanges.take(cell);
    if (changes != null) {
      sequencer.catchUp(changes, liveSince, now, out);
    }
    return sequencer;
  }

  /**
   * Frees the state of a cell that does not exist, or else sees that a timer meets the deadline.
   */
  private void dropOrSetTimer(Sequencer sequencer, long deadline, Output out) {
    Context context = out.context;
    String cell = context.getCurrentKey();
    boolean vacant = sequencer.isVacant();
    heap.record(cell, use -> vacant ? 0 : sequencer.footprint(use));
    idle.note(cell, sequencer.exists(), out.hasDecided);
    if (vacant) {
      drop(cell);
    } else if (!plan.usesRecordedTime()
        && deadline < timers.getOrDefault(cell, Sequencer.NO_DEADLINE)) {
      // One timer serves many slots: a later one is set only when it fires.
      timers.put(cell, deadline);
      context.timerService().registerProcessingTimeTimer(deadline);
    }
  }

  private void keepIfOfThisTask(RawMessage message) {
    ParsedMessage arrival;
    try {
      arrival = ParsedMessage.decode(message, plan.settings());
    } catch (BadInputException e) {
      // It comes again through the Kafka source, and is rejected then.
      return;
    }
    if (isOfThisTask(arrival.input().cell())) {
      earlierChanges.add(arrival);
    }
  }

  private boolean isOfThisTask(String cell) {
    return FlinkInternals.isKeyOf(getRuntimeContext().getTaskInfo(), cell);
  }

  private final class Output implements SequencerOutput {
    private final Context context;
    private final Collector<EncodedFrame> frames;
    boolean hasDecided;

    Output(Context context, Collector<EncodedFrame> frames) {
      this.context = context;
      this.frames = frames;
    }

    @Override
    public void frame(ShardEvents frame) {
      hasDecided = true;
      frames.collect(EncodedFrame.of(frame));
    }

    @Override
    public void reject(Rejection reject) {
      context.output(RejectionReporter.TAG, rejects.count(reject));
    }

    @Override
    public void graceRanOut(Tick tick, String missing) {
      graceTimeouts.inc();
      log.warn(
          () ->
              "The grace time ran out: slot "
                  + tick.slot()
                  + " of cell "
                  + UserText.quoted(tick.cell())
                  + " is decided without "
                  + missing);
    }
  }
}
