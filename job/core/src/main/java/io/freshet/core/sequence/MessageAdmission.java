package io.freshet.core.sequence;

import io.freshet.core.fleet.Limits;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongFunction;

/**
 * Lets a cell's ticks and receipts into their queues, or rejects them.
 *
 * <p>A receipt that is far ahead of its cell, or comes before its first tick, is set aside in
 * {@code held}. Its sender's clock may be wrong, or the ticks of its slot may only be slower to
 * arrive.
 */
final class MessageAdmission {
  /**
   * A cell may always hold this many receipts, even if the heap is full, since a single slot can
   * bring that many.
   */
  private static final int GUARANTEED_RECEIPTS = 2 * Limits.BUDGET;

  private final HeapAllowance allowance;
  private final String cell;
  private final CellMembership members;
  private final TickQueue ticks;
  private final ReceiptBuffer receipts;
  private final long maxJump;

  private final NavigableMap<Long, List<ParsedMessage>> held = new TreeMap<>();
  private int heldCount;
  private long lastHeldMillis;
  private boolean decidedSinceHeld;

  MessageAdmission(
      String cell,
      CellMembership members,
      TickQueue ticks,
      ReceiptBuffer receipts,
      long maxJump,
      HeapAllowance allowance) {
    this.allowance = allowance;
    this.cell = cell;
    this.members = members;
    this.ticks = ticks;
    this.receipts = receipts;
    this.maxJump = maxJump;
  }

  static String tooManyWaiting(long count) {
    return "the cell already holds %s such messages that wait for their slot, which is its limit; check that ticks and receipts both flow"
        .formatted(count);
  }

  /** How many receipts wait for a tick, including those set aside as too far ahead. */
  int waitingReceipts() {
    return receipts.size() + heldCount;
  }

  /** Why a message for a cell that does not exist is rejected. */
  String unknownCell() {
    return "there is no cell "
        + UserText.quoted(cell)
        + "; check the name, or add a source to it on the sources topic";
  }

  void addTick(Tick tick, ParsedMessage message, long nowMillis, SequencerOutput out) {
    // A tick for an unknown cell may be waiting for the source changes that create the cell.
    if (!members.takesMessages()
        && (tick.changes() == 0 || allowance.bytesFor(HeapUse.SOURCES) < HeapFootprint.CELL)) {
      out.reject(message.reject(unknownCell()));
      return;
    }
    ticks.add(message, nowMillis, out);
    while (!held.isEmpty() && held.firstKey() <= lastCredibleSlot()) {
      for (ParsedMessage receipt : held.pollFirstEntry().getValue()) {
        heldCount--;
        receipts.add((Receipt) receipt.input(), nowMillis);
      }
    }
  }

  void addReceipt(Receipt receipt, ParsedMessage message, long nowMillis, SequencerOutput out) {
    if (!members.takesMessages()) {
      out.reject(message.reject(unknownCell()));
    } else if (!members.mayKnow(receipt)) {
      out.reject(
          message.reject(
              "the cell %s has no source %s; check the id, or add it on the sources topic"
                  .formatted(UserText.quoted(cell), UserText.quoted(receipt.source()))));
    } else if (waitingReceipts() >= GUARANTEED_RECEIPTS
        && waitingReceipts()
            >= Math.min(
                Limits.WAITING_MESSAGES,
                allowance.bytesFor(HeapUse.MESSAGES) / HeapFootprint.MESSAGE)) {
      out.reject(message.reject(tooManyWaiting(waitingReceipts())));
    } else if (receipt.slot() > lastCredibleSlot()) {
      hold(message, nowMillis);
    } else {
      boolean isNew = receipts.add(receipt, nowMillis);
      if (isNew
          && heldCount > 0
          && !held.firstEntry().getValue().get(0).origin().mayHaveOvertaken(message.origin())
          && receipt.slot() >= Math.max(receipts.newest(), ticks.lastDecided())) {
        // Receipts continue at the cell's current slot, so those far ahead had a wrong slot.
        rejectHeld(ticks::farAhead, out);
      }
    }
  }

  private long lastCredibleSlot() {
    return ticks.newest() < 0 ? -1 : Math.max(ticks.newest(), receipts.newest()) + maxJump;
  }

  private void hold(ParsedMessage message, long nowMillis) {
    held.computeIfAbsent(((Receipt) message.input()).slot(), slot -> new ArrayList<>(1))
        .add(message);
    heldCount++;
    lastHeldMillis = nowMillis;
    decidedSinceHeld = false;
  }

  void onSlotDecided() {
    decidedSinceHeld = true;
  }

  /**
   * Whether the receipts that were set aside as too far ahead probably have a wrong slot. After a
   * real jump of the clock, the cell would leave its old slot, and receipts would name several
   * slots.
   */
  boolean holdsLikelyMistakes() {
    return heldCount > 0
        && ticks.lastDecided() >= 0
        && ticks.isIdle()
        && (decidedSinceHeld || held.size() == 1);
  }

  long lastHeldMillis() {
    return lastHeldMillis;
  }

  void rejectHeld(LongFunction<String> reason, SequencerOutput out) {
    held.forEach(
        (slot, messages) -> messages.forEach(one -> out.reject(one.reject(reason.apply(slot)))));
    held.clear();
    heldCount = 0;
  }

  void write(ByteWriter out) {
    out.writeList(held.values().stream().flatMap(List::stream).toList(), ParsedMessage::write);
    out.writeBoolean(decidedSinceHeld);
  }

  void read(ByteReader in) {
    in.readList(ParsedMessage::read).forEach(message -> hold(message, 0));
    decidedSinceHeld = in.readBoolean();
  }
}
