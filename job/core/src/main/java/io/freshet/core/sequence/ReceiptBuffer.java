package io.freshet.core.sequence;

import io.freshet.core.message.Receipt;
import io.freshet.core.schedule.SourceEvent;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Keeps receipts until the next tick, and remembers recent ones so that repeats are dropped. */
final class ReceiptBuffer {
  /** Duplicates are detected here for this many slots back. The shards detect older ones. */
  private static final int WINDOW_SLOTS = 256;

  private static final int WINDOW_RECEIPTS = 16_384;

  private final NavigableMap<Long, SlotReceipts> bySlot = new TreeMap<>();

  /** Receipts that came after their tick was decided. They are applied with the next tick. */
  private final List<SourceEvent.Received> stragglers = new ArrayList<>();

  /** The slot of the last tick, which took the receipts of all slots before it. */
  private long appliedBefore;

  private long packedBefore;
  private long windowStart;
  private int waitingCount;
  private int appliedCount;

  /** Adds a receipt. Returns false if it is a duplicate, or too old to be checked. */
  boolean add(Receipt receipt, long nowMillis) {
    if (packedBefore < appliedBefore) {
      // Old receipts are packed into bytes here and not on a tick, so that no command is delayed.
      bySlot.subMap(packedBefore, appliedBefore).values().forEach(SlotReceipts::pack);
      packedBefore = appliedBefore;
    }
    boolean tooOld = receipt.slot() < windowStart;
    boolean isNew = !tooOld && store(receipt, nowMillis);
    if (tooOld || (isNew && receipt.slot() < appliedBefore)) {
      stragglers.add(new SourceEvent.Received(receipt, tooOld));
    }
    return isNew;
  }

  private boolean store(Receipt receipt, long nowMillis) {
    SlotReceipts batch =
        bySlot.computeIfAbsent(receipt.slot(), slot -> new SlotReceipts(receipt.cell()));
    if (!batch.add(receipt)) {
      return false;
    }
    batch.lastArrivalMillis = nowMillis;
    if (receipt.slot() < appliedBefore) {
      appliedCount++;
    } else {
      waitingCount++;
    }
    return true;
  }

  int size() {
    return waitingCount + stragglers.size();
  }

  /** When a receipt last came for the newest slot before this one, by the job's clock, or 0. */
  long lastArrivalBefore(long slot) {
    Map.Entry<Long, SlotReceipts> latest = bySlot.lowerEntry(slot);
    return latest == null ? 0 : latest.getValue().lastArrivalMillis;
  }

  /** The highest slot among the receipts that wait for a tick, or -1. */
  long newest() {
    return waitingCount == 0 ? -1 : bySlot.lastKey();
  }

  /**
   * Whether the slots in {@code [from, to)} have at least {@code wanted} receipts that pass a
   * filter.
   */
  boolean holdsAtLeast(int wanted, long from, long to, Predicate<Receipt> filter) {
    // This runs for every receipt, so the filter is applied only once the plain count is enough.
    int all = count(bySlot.subMap(from, to));
    if (all >= wanted && wanted > 0) {
      for (SlotReceipts batch : bySlot.subMap(from, to).values()) {
        for (Receipt receipt : batch.all()) {
          all -= filter.test(receipt) ? 0 : 1;
        }
      }
    }
    return all >= wanted;
  }

  /** Returns the receipts of all slots before {@code slot} that have not been applied yet. */
  List<SourceEvent> takeBefore(long slot) {
    List<SourceEvent> events = new ArrayList<>(stragglers);
    for (SlotReceipts batch : bySlot.subMap(appliedBefore, slot).values()) {
      for (Receipt receipt : batch.all()) {
        events.add(new SourceEvent.Received(receipt, false));
      }
    }
    waitingCount -= events.size() - stragglers.size();
    appliedCount += events.size() - stragglers.size();
    stragglers.clear();
    appliedBefore = slot;
    while (appliedCount > 0
        && (bySlot.firstKey() < slot - WINDOW_SLOTS || appliedCount > WINDOW_RECEIPTS)) {
      windowStart = bySlot.firstKey() + 1;
      appliedCount -= bySlot.pollFirstEntry().getValue().size();
    }
    return events;
  }

  /** Forgets the past, for a cell that was removed and may start again at any slot. */
  void forgetBefore(long slot) {
    bySlot.headMap(slot).clear();
    stragglers.clear();
    waitingCount = count(bySlot);
    packedBefore = 0;
    appliedCount = 0;
    appliedBefore = 0;
    windowStart = 0;
  }

  private static int count(Map<Long, SlotReceipts> slots) {
    int count = 0;
    for (SlotReceipts slot : slots.values()) {
      count += slot.size();
    }
    return count;
  }

  void write(ByteWriter out) {
    out.writeLong(appliedBefore).writeLong(windowStart);
    out.writeInt(count(bySlot));
    bySlot.values().forEach(slot -> out.append(slot.encoded()));
    out.writeList(stragglers, (one, to) -> one.receipt().write(to).writeBoolean(one.mayRepeat()));
  }

  void read(String cell, ByteReader in) {
    appliedBefore = in.readLong();
    windowStart = in.readLong();
    in.readList(from -> Receipt.read(cell, from)).forEach(receipt -> store(receipt, 0));
    stragglers.addAll(
        in.readList(
            from -> new SourceEvent.Received(Receipt.read(cell, from), from.readBoolean())));
  }
}
