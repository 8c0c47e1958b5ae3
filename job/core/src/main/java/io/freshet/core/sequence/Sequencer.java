package io.freshet.core.sequence;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.SlotPlanner;
import io.freshet.core.schedule.SourceEvent;
import io.freshet.core.sequence.TickReadiness.Missing;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.state.PagedState;
import io.freshet.core.state.StateFormat;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts the messages of one cell in slot order, so that each decision depends on what the topics
 * hold and not on the order in which they are read. A tick goes through four stages:
 *
 * <ol>
 *   <li><b>Arrived.</b> {@link MessageAdmission} rejects it if its cell does not exist. {@link
 *       TickQueue} drops a repeat, rejects a slot in the past, and holds one that is far ahead
 *       until more ticks agree with it.
 *   <li><b>Queued</b> behind the ticks of earlier slots, also those still unread in another
 *       partition.
 *   <li><b>Waiting</b> ({@link TickReadiness}), as the first in the queue, for the receipts ({@link
 *       ReceiptBuffer}) and source changes ({@link CellMembership}) that it announces by their
 *       count. Unless it says {@code ignored}, it also waits for the last slot's command ({@link
 *       CommandBuffer}). After the grace time, or when the queue fills its share of the heap, it
 *       goes on without them.
 *   <li><b>Decided.</b> That command's polls, the receipts of earlier slots and the changes that
 *       are due go to the shards as events ({@link SlotPlanner}). If those changes remove the cell,
 *       the tick is rejected instead.
 * </ol>
 *
 * <p>It has no clock: the caller passes the time in, and calls {@link #onTime} by {@link
 * #deadlineMillis()}.
 */
public final class Sequencer implements PagedState {
  public static final long NO_DEADLINE = Long.MAX_VALUE;

  /**
   * The longest that a tick waits for the job to read a backlog. A limit is needed, since a sender
   * whose clock is slow looks like a backlog that never ends.
   */
  private static final long LONGEST_BACKLOG_WAIT_MILLIS = 300_000;

  /** A timestamp more than this far ahead of the job's clock is taken to be wrong. */
  private static final long CLOCK_SKEW_MILLIS = 60_000;

  /** A cell may always queue this many ticks, even if other cells have filled the heap. */
  private static final int GUARANTEED_TICKS = 64;

  private final SequencerSettings job;
  private final String cell;
  private final long graceMillis;
  private final SlotPlanner planner;
  private final CellMembership members;
  private final TickQueue ticks;
  private final ReceiptBuffer receipts = new ReceiptBuffer();
  private final CommandBuffer commands = new CommandBuffer();
  private final MessageAdmission admission;
  private final TickReadiness readiness;
  private long startedMillis;
  private long lastInputMillis;

  /**
   * Creates an empty sequencer. Load its pages, if it has any, and then {@link #start} it.
   *
   * @param file reads the cell's part of the fleet file; null if the file lacks the cell
   */
  public Sequencer(
      String cell,
      FleetSettings settings,
      SequencerSettings job,
      @Nullable Supplier<Stream<SourceGroup>> file) {
    MessageTimingLimits tolerance = job.tolerance();
    this.job = job;
    this.cell = cell;
    this.graceMillis = tolerance.graceMillis();
    this.planner = new SlotPlanner(cell, settings, job.shards());
    this.members = new CellMembership(file, settings, job.allowance());
    this.ticks = new TickQueue(tolerance.maxJump());
    this.admission =
        new MessageAdmission(cell, members, ticks, receipts, tolerance.maxJump(), job.allowance());
    this.readiness = new TickReadiness(job, planner, members, ticks, receipts, commands);
  }

  /** Finds what changed in the fleet file, and restarts the grace time of all waiting messages. */
  public void start(LongSupplier clock) {
    members.compareWithFile();
    startedMillis = clock.getAsLong();
  }

  /**
   * Applies the source messages that the topic held when the job started, before any slot is
   * decided.
   *
   * @param liveSinceMillis a change sent after this time waits for a tick that is at least as new,
   *     just as it would have in a running job
   */
  public void catchUp(
      Iterable<ParsedMessage> changes, long liveSinceMillis, long nowMillis, SequencerOutput out) {
    // Rejections are put off while the cell is unknown. If no message creates it, it keeps no
    // state, and the messages are rejected when the Kafka source delivers them again.
    List<Rejection> whileBlank = new ArrayList<>();
    for (ParsedMessage change : changes) {
      addChange(
          change,
          change.origin().timestamp() > liveSinceMillis,
          nowMillis,
          members.isBlank() ? whileBlank::add : out::reject);
    }
    if (!members.isBlank()) {
      whileBlank.forEach(out::reject);
    }
    lastInputMillis = nowMillis;
    decideReady(nowMillis, out);
  }

  public void accept(ParsedMessage message, long nowMillis, SequencerOutput out) {
    lastInputMillis = nowMillis;
    if (message.input() instanceof Receipt receipt) {
      admission.addReceipt(receipt, message, nowMillis, out);
    } else if (message.input() instanceof Tick tick) {
      // Apply a waiting removal of the cell first, or this tick would be rejected as too old.
      while (tick.slot() <= ticks.newest()
          && ticks.head() == null
          && members.changes.removalTime() <= message.origin().timestamp()) {
        removeCellNow(out);
      }
      admission.addTick(tick, message, nowMillis, out);
    } else if (message.input() instanceof EchoedCommand command) {
      commands.add(
          command,
          message.origin().timestamp(),
          nowMillis,
          job.allowance().bytesFor(HeapUse.COMMANDS));
    } else {
      addChange(message, false, nowMillis, out::reject);
    }
    decideReady(nowMillis, out);
    // The job cannot pause one topic while it waits for another. So when the queue is full, its
    // oldest tick is decided early, which drops no message.
    while (ticks.size() > GUARANTEED_TICKS
        && (ticks.size() > Limits.WAITING_MESSAGES
            || footprint(HeapUse.MESSAGES) > job.allowance().bytesFor(HeapUse.MESSAGES))) {
      decideWithout(
          requireNonNull(ticks.head()),
          ", as the backlog has filled its share of the heap",
          nowMillis,
          out);
    }
  }

  /**
   * Queues a source change. If it names no slot, or {@code wasLive} says that it counts as sent to
   * a running job, it takes effect only with a tick whose timestamp is at least as new.
   */
  private void addChange(
      ParsedMessage change, boolean wasLive, long nowMillis, Consumer<Rejection> onReject) {
    readiness.onSourceChange();
    long sent = change.origin().timestamp();
    // A future timestamp is moved back, except in an audit of a recording, which has no clock.
    long credible =
        startedMillis > 0 && sent > nowMillis + CLOCK_SKEW_MILLIS
            ? nowMillis - CLOCK_SKEW_MILLIS
            : sent;
    members.add(
        change,
        wasLive || ((SourceChange) change.input()).slot() == SourceChange.NEXT
            ? credible
            : SourceChangeQueue.ANY_TIME,
        onReject);
  }

  /** About how many bytes of heap the cell takes for a use. */
  public long footprint(HeapUse use) {
    return switch (use) {
      case SOURCES -> Math.max(members.footprint(), ticks.isIdle() ? 0 : HeapFootprint.CELL);
      case MESSAGES -> HeapFootprint.MESSAGE * (ticks.size() + admission.waitingReceipts());
      case COMMANDS -> commands.footprint();
      default -> 0;
    };
  }

  /** Whether the cell is in the fleet file or was added, and has not been removed since. */
  public boolean exists() {
    return !members.isRemoved();
  }

  /** Whether the cell does not exist and has no waiting messages, so its state can be deleted. */
  public boolean isVacant() {
    return members.isBlank() && ticks.isIdle();
  }

  /** The time by which {@link #onTime} has something to do, or {@link #NO_DEADLINE}. */
  public long deadlineMillis() {
    TickQueue.Waiting head = ticks.head();
    if (head != null) {
      return readiness.deadlineMillis(head.tick(), Math.max(head.sinceMillis(), startedMillis));
    }
    if (members.changes.removalTime() != SourceChangeQueue.NEVER) {
      return Math.max(Math.max(lastInputMillis, startedMillis), members.changes.removalTime())
          + graceMillis;
    }
    return admission.holdsLikelyMistakes()
        ? Math.max(admission.lastHeldMillis(), startedMillis) + graceMillis
        : NO_DEADLINE;
  }

  /** Says, for the debug log, which tick is waiting and for what. */
  public Optional<String> describeWait() {
    return Optional.ofNullable(ticks.head())
        .map(
            head ->
                "Slot %s of cell %s waits for %s"
                    .formatted(
                        head.tick().slot(),
                        UserText.quoted(cell),
                        readiness.describeMissing(head.tick())));
  }

  /**
   * Gives up on whatever has waited past its deadline.
   *
   * @param stillReading whether the job has yet to read messages from before a timestamp
   */
  public void onTime(long nowMillis, LongPredicate stillReading, SequencerOutput out) {
    while (deadlineMillis() <= nowMillis) {
      TickQueue.Waiting head = ticks.head();
      if (head != null) {
        if (stillReading.test(head.origin().timestamp())
            && nowMillis - Math.max(head.sinceMillis(), startedMillis)
                < LONGEST_BACKLOG_WAIT_MILLIS) {
          return;
        }
        if (readiness.missingFor(head.tick()) == Missing.EARLIER_TICKS) {
          ticks.giveUpOnEarlier();
          decideReady(nowMillis, out);
        } else {
          decideWithout(head, "", nowMillis, out);
        }
      } else if (members.changes.removalTime() != SourceChangeQueue.NEVER) {
        removeCellNow(out);
      } else {
        admission.rejectHeld(ticks::farAhead, out);
      }
    }
  }

  private void decideWithout(
      TickQueue.Waiting head, String why, long nowMillis, SequencerOutput out) {
    out.graceRanOut(head.tick(), readiness.describeMissing(head.tick()) + why);
    planner.countGraceTimeout();
    decide(head, nowMillis, out);
    decideReady(nowMillis, out);
  }

  private void decideReady(long nowMillis, SequencerOutput out) {
    for (TickQueue.Waiting head = ticks.head();
        head != null && readiness.missingFor(head.tick()) == Missing.NOTHING;
        head = ticks.head()) {
      decide(head, nowMillis, out);
    }
  }

  private void decide(TickQueue.Waiting head, long nowMillis, SequencerOutput out) {
    Tick tick = head.tick();
    long earliest = planner.hasStarted() ? planner.lastSlot() + 1 : tick.slot();
    PollLoad load = members.roster.load();
    List<SourceEvent> events = members.applyDue(earliest, head, () -> forgetCell(tick.slot(), out));
    ticks.removeHead();
    if (members.isRemoved()) {
      ticks.forgetDecided();
      String payload = Rejection.startOf(MessageWriter.write(tick));
      out.reject(new Rejection(cell, head.origin(), admission.unknownCell(), payload));
      return;
    }
    // What was delivered before a cell's first slot does not count: its sources start at age 1.
    List<SourceEvent> received = receipts.takeBefore(tick.slot());
    events.addAll(planner.hasStarted() ? received : List.of());
    EchoedCommand last = tick.ignored() ? EchoedCommand.NOTHING : commands.awaited();
    long tickTime = head.origin().timestamp();
    planner.startSlot(tick, tickTime, last, events, members.roster.size(), load, out::send);
    commands.expect(tick.slot(), tickTime, nowMillis);
    admission.onSlotDecided();
    readiness.onSlotDecided(admission.waitingReceipts());
  }

  /** Carries out a waiting removal of the cell at once, and not with the next tick. */
  private void removeCellNow(SequencerOutput out) {
    members.changes.dropThroughRemoval(ticks.lastDecided());
    members.removeCell();
    forgetCell(Long.MAX_VALUE, out);
  }

  /** Drops the shards' state, and all that belongs to slots before {@code slot}. */
  private void forgetCell(long slot, SequencerOutput out) {
    planner.removeCell(out::send);
    ticks.forgetDecided();
    commands.forgetDecided();
    receipts.forgetBefore(slot);
    admission.rejectHeld(unused -> admission.unknownCell(), out);
  }

  @Override
  public void save(BiConsumer<Integer, byte[]> pages) {
    ByteWriter header = StateFormat.newPage();
    planner.write(header);
    commands.write(header);
    members.write(header);
    ticks.write(header);
    receipts.write(header);
    admission.write(header);
    pages.accept(HEADER, header.writeInt(ticks.lastPartition).toBytes());
    members.roster.store().save(pages);
  }

  @Override
  public void load(Map<Integer, byte[]> pages) {
    ByteReader header = StateFormat.open(pages.get(HEADER));
    planner.read(header);
    commands.read(cell, header);
    members.read(header);
    ticks.read(cell, header);
    receipts.read(cell, header);
    admission.read(header);
    ticks.lastPartition = header.readInt();
    members.roster.load(pages);
  }

  @Override
  public void reclaimPages() {
    members.roster.store().reclaim();
  }
}
