package io.freshet.core.sequence;

import io.freshet.core.fleet.Patience;
import io.freshet.core.fleet.Settings;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.Arrival;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Reject;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.Event;
import io.freshet.core.schedule.Framer;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.state.Stored;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Orders the messages of one cell. A tick waits for the receipts that it announces, and then takes
 * those of earlier slots only. So the frames depend on what the topics hold, not on how they race.
 *
 * <p>It has no clock: the caller passes the time in, and calls {@link #onTime} by {@link
 * #deadline()}.
 */
public final class Sequencer implements Stored {
  public static final long NO_DEADLINE = Long.MAX_VALUE;

  static final int MOST_WAITING = 5_000_000;
  static final String TOO_MANY_WAITING =
      "the cell already holds "
          + MOST_WAITING
          + " such messages that wait for their slot; check that ticks and receipts both flow";

  private final String cell;
  private final Settings settings;
  private final Patience patience;
  private final Membership members;
  private final TickQueue ticks;
  private final ReceiptBuffer receipts = new ReceiptBuffer();
  private final FarReceipts far = new FarReceipts();
  private Framer framer;

  /** When the cell last got nearer to a decision. The grace time runs from then. */
  private long lastProgress;

  private long startedAt;

  /**
   * A sequencer with no past. Load its pages, if it has any, and then {@link #start} it.
   *
   * @param shards how many shards a new cell gets; a stored one keeps its number
   * @param file gives the cell's part of the fleet file, which is too large to keep
   */
  public Sequencer(
      String cell,
      Settings settings,
      Patience patience,
      int shards,
      Supplier<List<SourceGroup>> file) {
    this.cell = cell;
    this.settings = settings;
    this.patience = patience;
    this.members = new Membership(file, settings.pollTimeout());
    this.ticks = new TickQueue(patience.maxJump());
    this.framer = new Framer(cell, settings, shards);
  }

  /** Why a message for a cell that does not exist is rejected. */
  public static String unknownCell(String cell) {
    return "there is no cell "
        + UserText.quoted(cell)
        + "; check the name, or add a source to it on the sources topic";
  }

  /** Takes in the fleet file, and gives all that waits its full grace time again. */
  public void start(LongSupplier clock) {
    members.compareWithFile();
    startedAt = clock.getAsLong();
    lastProgress = startedAt;
  }

  /** Takes source messages that were read ahead. All are in before anything is decided. */
  public void catchUp(List<Arrival> changes, long now, Outlet out) {
    changes.forEach(change -> members.add(change, out));
    decideReady(now, out);
  }

  public void accept(Arrival arrival, long now, Outlet out) {
    if (arrival.input() instanceof SourceChange) {
      members.add(arrival, out);
      lastProgress = ticks.isIdle() ? now : lastProgress;
    } else if (!members.takesMessages()) {
      out.reject(arrival.reject(unknownCell(cell)));
    } else if (arrival.input() instanceof Receipt receipt) {
      acceptReceipt(receipt, arrival, now, out);
    } else {
      ticks.add(arrival, now, out);
      admitFarReceipts();
    }
    decideReady(now, out);
  }

  /** The time by which {@link #onTime} has something to do, or {@link #NO_DEADLINE}. */
  public long deadline() {
    TickQueue.Waiting head = ticks.head();
    if (head != null) {
      return Math.max(head.since(), lastProgress) + patience.graceMillis();
    }
    if (members.changes.removesCell()) {
      return lastProgress + patience.graceMillis();
    }
    return doubtsFarReceipts()
        ? Math.max(far.lastArrival(), startedAt) + patience.graceMillis()
        : NO_DEADLINE;
  }

  /** Kafka's timestamp of the tick that waits, or {@link Long#MIN_VALUE}. */
  public long waitingTickTime() {
    TickQueue.Waiting head = ticks.head();
    return head == null ? Long.MIN_VALUE : head.origin().timestamp();
  }

  /** Gives up on whatever has waited past its deadline. */
  public void onTime(long now, Outlet out) {
    for (long due = deadline(); due != NO_DEADLINE && due <= now; due = deadline()) {
      TickQueue.Waiting head = ticks.head();
      if (head != null) {
        out.graceRanOut(head.tick(), countReceipts(head.tick()));
        framer.countGraceTimeout();
        decide(head, out);
        decideReady(lastProgress, out);
      } else if (members.changes.removesCell()) {
        members.changes.takeThroughRemoval();
        members.removeCell();
        close(Long.MAX_VALUE, out);
      } else {
        far.rejectAll(ticks::farAhead, out);
      }
    }
  }

  private void acceptReceipt(Receipt receipt, Arrival arrival, long now, Outlet out) {
    if (!members.mayKnow(receipt)) {
      out.reject(
          arrival.reject(
              "the cell "
                  + UserText.quoted(cell)
                  + " has no source "
                  + UserText.quoted(receipt.source())
                  + "; check the id, or add it on the sources topic"));
    } else if (receipts.size() + far.size() >= MOST_WAITING) {
      out.reject(arrival.reject(TOO_MANY_WAITING));
    } else if (receipt.slot() > horizon()) {
      far.add(arrival, now);
    } else if (receipts.add(receipt)) {
      TickQueue.Waiting head = ticks.head();
      lastProgress = head != null && receipt.slot() < head.tick().slot() ? now : lastProgress;
      if (far.size() > 0 && receipt.slot() >= Math.max(receipts.newest(), framer.lastSlot())) {
        // The receipts have gone on by the old clock.
        far.rejectAll(ticks::farAhead, out);
      }
    }
  }

  /** The last slot that a receipt can have without doubt. */
  private long horizon() {
    return ticks.newest() < 0
        ? -1
        : Math.max(ticks.newest(), receipts.newest()) + patience.maxJump();
  }

  private void admitFarReceipts() {
    for (List<Arrival> next = far.takeFirst(horizon());
        !next.isEmpty();
        next = far.takeFirst(horizon())) {
      next.forEach(arrival -> receipts.add((Receipt) arrival.input()));
    }
  }

  private boolean doubtsFarReceipts() {
    return framer.hasStarted() && ticks.isIdle() && far.looksWrong();
  }

  private void decideReady(long now, Outlet out) {
    for (TickQueue.Waiting head = ticks.head();
        head != null && isComplete(head.tick());
        head = ticks.head()) {
      decide(head, out);
      lastProgress = now;
    }
  }

  private boolean isComplete(Tick tick) {
    if (tick.changes() > 0 && members.changes.countFor(tick.slot()) < tick.changes()) {
      return false;
    }
    // The plain count comes first, as it is far cheaper, and is asked for at every receipt.
    return tick.receipts() <= 0
        || (receipts.count(slotBefore(tick), tick.slot()) >= tick.receipts()
            && countReceipts(tick) >= tick.receipts());
  }

  /** In a backlog, receipts get in that a change of sources on the way then makes strangers'. */
  private int countReceipts(Tick tick) {
    return receipts.count(
        slotBefore(tick),
        tick.slot(),
        receipt -> !framer.hasStarted() || members.roster.admits(receipt));
  }

  private long slotBefore(Tick tick) {
    return framer.hasStarted() ? framer.lastSlot() : tick.slot() - 1;
  }

  private void decide(TickQueue.Waiting head, Outlet out) {
    Tick tick = head.tick();
    long earliest = framer.hasStarted() ? framer.lastSlot() + 1 : tick.slot();
    List<Event> events = members.takeDue(earliest, head, () -> close(tick.slot(), out));
    ticks.removeHead();
    if (members.isRemoved()) {
      ticks.forgetDecided();
      out.reject(
          new Reject(
              cell, head.origin(), unknownCell(cell), Reject.startOf(MessageWriter.write(tick))));
      return;
    }
    // What was delivered before a cell's first slot does not count: its sources start at age 1.
    receipts.takeBefore(tick.slot(), framer.hasStarted() ? events : new ArrayList<>());
    events.sort(Event.ORDER);
    framer.frame(tick, head.origin().timestamp(), events, members.roster.size(), out::frame);
    far.overtake();
  }

  private void close(long slot, Outlet out) {
    framer.close(out::frame);
    ticks.forgetDecided();
    receipts.forgetBefore(slot);
    far.rejectAll(unused -> unknownCell(cell), out);
  }

  @Override
  public void save(PageSink pages) {
    ByteWriter header = Stored.newPage();
    framer.write(header);
    members.write(header);
    ticks.write(header);
    receipts.write(header);
    far.write(header);
    pages.put(HEADER, header.toBytes());
    members.roster.save(pages);
  }

  @Override
  public void load(int page, byte[] bytes) {
    if (page != HEADER) {
      members.roster.load(bytes);
      return;
    }
    ByteReader header = Stored.openPage(bytes);
    framer = Framer.read(cell, settings, header);
    members.read(header);
    ticks.read(cell, header);
    receipts.read(cell, header);
    far.read(header);
  }
}
