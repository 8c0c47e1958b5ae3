package io.freshet.core.sequence;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.MessageTolerance;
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
 * Orders the messages of one cell into rounds, so that the rounds depend on what the topics hold
 * and not on how they race. A tick's life:
 *
 * <ol>
 *   <li><b>Arrived.</b> {@link MessageAdmission} rejects it if its cell does not exist. {@link
 *       TickQueue} drops a repeat, rejects a slot in the past, and holds one that is far ahead
 *       until more ticks agree with it.
 *   <li><b>Queued</b> behind the ticks of earlier slots, also those still unread in another
 *       partition.
 *   <li><b>Waiting</b> ({@link TickReadiness}), as the first in the queue, for the receipts ({@link
 *       ReceiptBuffer}) and source changes ({@link CellMembership}) that it announces. Unless it
 *       says {@code ignored}, it also waits for the last slot's command ({@link CommandBuffer}).
 *       After the grace time, or when the queue fills its share of the heap, it goes on without
 *       them.
 *   <li><b>Decided.</b> That command's polls, the receipts of earlier slots and the changes that
 *       are due become the events of a round ({@link SlotPlanner}). If those changes remove the
 *       cell, the tick is rejected instead.
 * </ol>
 *
 * <p>It has no clock: the caller passes the time in, and calls {@link #onTime} by {@link
 * #deadlineMillis()}.
 */
public final class Sequencer implements PagedState {
  public static final long NO_DEADLINE = Long.MAX_VALUE;

  /** A sender's slow clock looks like a backlog that never ends, so waiting for one has a limit. */
  private static final long LONGEST_BACKLOG_WAIT_MILLIS = 300_000;

  /** A timestamp further ahead of the job's clock comes from a clock that is wrong. */
  private static final long CLOCK_SKEW_MILLIS = 60_000;

  /** So many ticks may wait whatever the other cells take. */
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
   * A sequencer with no past. Load its pages, if it has any, and then {@link #start} it.
   *
   * @param file reads the cell's part of the fleet file; null if the file lacks the cell
   */
  public Sequencer(
      String cell,
      FleetSettings settings,
      SequencerSettings job,
      @Nullable Supplier<Stream<SourceGroup>> file) {
    MessageTolerance tolerance = job.tolerance();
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

  /** Takes in the fleet file, and gives all that waits its full grace time again. */
  public void start(LongSupplier clock) {
    members.compareWithFile();
    startedMillis = clock.getAsLong();
  }

  /**
   * Takes all the source messages that the topic held at the start, before anything is decided.
   *
   * @param liveSinceMillis changes sent after this wait for a tick at least as new, as they did
   *     live
   */
  public void catchUp(
      Iterable<ParsedMessage> changes, long liveSinceMillis, long now, SequencerOutput out) {
    // A cell that stays blank remembers nothing, and rejects these as the job reads them again.
    List<Rejection> whileBlank = new ArrayList<>();
    for (ParsedMessage change : changes) {
      addChange(
          change,
          change.origin().timestamp() > liveSinceMillis,
          now,
          members.isBlank() ? whileBlank::add : out::reject);
    }
    if (!members.isBlank()) {
      whileBlank.forEach(out::reject);
    }
    lastInputMillis = now;
    decideReady(now, out);
  }

  public void accept(ParsedMessage arrival, long now, SequencerOutput out) {
    lastInputMillis = now;
    if (arrival.input() instanceof Receipt receipt) {
      admission.addReceipt(receipt, arrival, now, out);
    } else if (arrival.input() instanceof Tick tick) {
      // A removal of the cell that was sent before goes first, or this slot is rejected as past.
      while (tick.slot() <= ticks.newest()
          && ticks.head() == null
          && members.changes.removalTime() <= arrival.origin().timestamp()) {
        removeCellNow(out);
      }
      admission.addTick(tick, arrival, now, out);
    } else if (arrival.input() instanceof EchoedCommand command) {
      commands.add(
          command, arrival.origin().timestamp(), now, job.allowance().bytesFor(HeapUse.COMMANDS));
    } else {
      addChange(arrival, false, now, out::reject);
    }
    decideReady(now, out);
    // The job cannot stop reading one topic to wait for another. No message is lost this way.
    while (ticks.size() > GUARANTEED_TICKS
        && (ticks.size() > Limits.WAITING_MESSAGES
            || footprint(HeapUse.MESSAGES) > job.allowance().bytesFor(HeapUse.MESSAGES))) {
      decideWithout(
          requireNonNull(ticks.head()),
          ", as the backlog has filled its share of the heap",
          now,
          out);
    }
  }

  /** A change that {@code wasLive}, or names no slot, counts from a tick at least as new as it. */
  private void addChange(
      ParsedMessage change, boolean wasLive, long now, Consumer<Rejection> onReject) {
    readiness.onSourceChange();
    long sent = change.origin().timestamp();
    // An audit has no clock of its own to compare with.
    long credible =
        startedMillis > 0 && sent > now + CLOCK_SKEW_MILLIS ? now - CLOCK_SKEW_MILLIS : sent;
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

  /** Whether the cell does not exist, and nothing about it needs to be remembered. */
  public boolean isVacant() {
    return members.isBlank() && ticks.isIdle();
  }

  /** The time by which {@link #onTime} has something to do, or {@link #NO_DEADLINE}. */
  public long deadlineMillis() {
    TickQueue.Waiting head = ticks.head();
    if (head != null) {
      return readiness.deadlineMillis(head.tick(), Math.max(head.since(), startedMillis));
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
  public void onTime(long now, LongPredicate stillReading, SequencerOutput out) {
    while (deadlineMillis() <= now) {
      TickQueue.Waiting head = ticks.head();
      if (head != null) {
        if (stillReading.test(head.origin().timestamp())
            && now - Math.max(head.since(), startedMillis) < LONGEST_BACKLOG_WAIT_MILLIS) {
          return;
        }
        if (readiness.missingFor(head.tick()) == Missing.EARLIER_TICKS) {
          ticks.giveUpOnEarlier();
          decideReady(now, out);
        } else {
          decideWithout(head, "", now, out);
        }
      } else if (members.changes.removalTime() != SourceChangeQueue.NEVER) {
        removeCellNow(out);
      } else {
        admission.rejectHeld(ticks::farAhead, out);
      }
    }
  }

  private void decideWithout(TickQueue.Waiting head, String why, long now, SequencerOutput out) {
    out.graceRanOut(head.tick(), readiness.describeMissing(head.tick()) + why);
    planner.countGraceTimeout();
    decide(head, now, out);
    decideReady(now, out);
  }

  private void decideReady(long now, SequencerOutput out) {
    for (TickQueue.Waiting head = ticks.head();
        head != null && readiness.missingFor(head.tick()) == Missing.NOTHING;
        head = ticks.head()) {
      decide(head, now, out);
    }
  }

  private void decide(TickQueue.Waiting head, long now, SequencerOutput out) {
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
    commands.expect(tick.slot(), tickTime, now);
    admission.onSlotDecided();
    readiness.onSlotDecided(admission.waitingReceipts());
  }

  /** Carries out a removal of the cell without waiting for a tick to bring it into force. */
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
