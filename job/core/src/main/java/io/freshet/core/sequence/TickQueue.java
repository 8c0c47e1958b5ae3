package io.freshet.core.sequence;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A cell's ticks, from their arrival until they are decided. It checks that their slots rise. */
final class TickQueue {
  /** This many ticks in a row that are far ahead confirm that the slot clock has really jumped. */
  private static final int TICKS_TO_CONFIRM_JUMP = 3;

  /**
   * An old tick within this many slots of the newest may be a harmless repeat. An older one is
   * rejected, as its gateway must have restarted at the wrong slot.
   */
  private static final int REPEAT_WINDOW_SLOTS = 256;

  /** A tick that is read this soon after it was sent is no part of a backlog. */
  private static final long LIVE_MILLIS = 1000;

  private static final int HABITUAL_PARTITION_CHANGES = 3;

  private final long maxJump;
  private final NavigableMap<Long, Waiting> waiting = new TreeMap<>();
  private final List<ParsedMessage> farAheadTicks = new ArrayList<>();

  /** The latest decided slots, as a ring buffer. */
  private final long[] decided = new long[REPEAT_WINDOW_SLOTS];

  private long lastDecided;

  /** The partition of the tick decided last, or -1. */
  int lastPartition = -1;

  private long partitionChanges;
  private long givenUpBefore = -1;

  /** A queued tick. {@code sinceMillis} is when it began to wait, by the job's clock. */
  record Waiting(Tick tick, MessageOrigin origin, long sinceMillis) {}

  TickQueue(long maxJump) {
    this.maxJump = maxJump;
    forgetDecided();
  }

  void add(ParsedMessage message, long nowMillis, SequencerOutput out) {
    Tick tick = (Tick) message.input();
    long slot = tick.slot();
    if (slot <= newest()) {
      if (wasOvertaken(message)) {
        accept(message, nowMillis);
      } else if (!isRepeat(slot) || tick.isFromScratch()) {
        String reason = "slot %s is in the past: the cell is at slot %s; resume at slot %s";
        out.reject(
            message
                .reject(reason.formatted(slot, newest(), newest() + 1))
                .resumingAt(newest() + 1));
      }
    } else if (newest() >= 0 && slot > newest() + maxJump) {
      holdFarAhead(message, nowMillis, out);
    } else {
      accept(message, nowMillis);
      reviewFarAhead(message.origin(), nowMillis, out);
    }
  }

  /** Whether a later tick was read first only because it is in another partition. */
  private boolean wasOvertaken(ParsedMessage message) {
    long slot = slotOf(message);
    Map.Entry<Long, Waiting> later = waiting.ceilingEntry(slot);
    return slot > lastDecided
        && later != null
        && later.getKey() != slot
        && later.getValue().origin.mayHaveOvertaken(message.origin());
  }

  /**
   * Whether ticks before the first in the queue may still be unread in another partition. The sign
   * of that is a gap in the slots together with a change of partition, as when partitions were
   * added to the topic.
   *
   * @param severalPartitions whether the topic had more than one at the job's start
   */
  boolean mayLackEarlier(boolean severalPartitions) {
    Waiting head = head();
    if (head == null || head.tick.slot() == lastDecided + 1 || head.tick.slot() == givenUpBefore) {
      return false;
    }
    boolean live = head.sinceMillis - head.origin.timestamp() < LIVE_MILLIS;
    if (lastDecided < 0 || lastPartition < 0) {
      return severalPartitions && (lastDecided >= 0 || !live);
    }
    // A gateway that sets no message key changes partition all the time, and waiting at each change
    // would stall it.
    return head.origin.partition() != lastPartition
        && !(live && partitionChanges >= HABITUAL_PARTITION_CHANGES);
  }

  /** Stops waiting for ticks before the first in the queue: those slots were skipped. */
  void giveUpOnEarlier() {
    givenUpBefore = waiting.firstKey();
  }

  private boolean isRepeat(long slot) {
    return slot > newest() - REPEAT_WINDOW_SLOTS
        && (waiting.containsKey(slot) || decided[(int) (slot % REPEAT_WINDOW_SLOTS)] == slot);
  }

  @Nullable Waiting head() {
    return waiting.isEmpty() ? null : waiting.firstEntry().getValue();
  }

  void removeHead() {
    Waiting head = waiting.pollFirstEntry().getValue();
    partitionChanges += lastPartition >= 0 && lastPartition != head.origin.partition() ? 1 : 0;
    lastPartition = head.origin.partition();
    lastDecided = head.tick.slot();
    decided[(int) (lastDecided % REPEAT_WINDOW_SLOTS)] = lastDecided;
  }

  /** The highest slot accepted, or -1. */
  long newest() {
    return waiting.isEmpty() ? lastDecided : waiting.lastKey();
  }

  /** The slot decided last, or -1. */
  long lastDecided() {
    return lastDecided;
  }

  int size() {
    return waiting.size();
  }

  boolean isIdle() {
    return waiting.isEmpty() && farAheadTicks.isEmpty();
  }

  /** Forgets the decided slots, so that a cell that was removed can start again at any slot. */
  void forgetDecided() {
    lastDecided = -1;
    givenUpBefore = -1;
    Arrays.fill(decided, -1);
  }

  private void holdFarAhead(ParsedMessage message, long nowMillis, SequencerOutput out) {
    long slot = slotOf(message);
    if (farAheadTicks.stream().anyMatch(other -> slotOf(other) == slot)) {
      return;
    }
    if (!farAheadTicks.isEmpty()
        && Math.abs(slot - slotOf(farAheadTicks.get(farAheadTicks.size() - 1))) > maxJump) {
      rejectFarAhead(out);
    }
    farAheadTicks.add(message);
    if (farAheadTicks.size() == TICKS_TO_CONFIRM_JUMP) {
      farAheadTicks.forEach(confirmed -> accept(confirmed, nowMillis));
      farAheadTicks.clear();
    }
  }

  /**
   * A later tick at the cell's usual slot shows that those far ahead were mistakes, unless they
   * were only read early from another partition.
   */
  private void reviewFarAhead(MessageOrigin onOldClock, long nowMillis, SequencerOutput out) {
    if (farAheadTicks.isEmpty()) {
      return;
    }
    if (!farAheadTicks.get(0).origin().mayHaveOvertaken(onOldClock)) {
      rejectFarAhead(out);
    } else if (slotOf(farAheadTicks.get(0)) <= newest() + maxJump) {
      farAheadTicks.forEach(reached -> accept(reached, nowMillis));
      farAheadTicks.clear();
    }
  }

  private void rejectFarAhead(SequencerOutput out) {
    for (ParsedMessage message : farAheadTicks) {
      out.reject(message.reject(farAhead(slotOf(message))));
    }
    farAheadTicks.clear();
  }

  String farAhead(long slot) {
    return ("slot %s is far ahead of the cell, which is at slot %s, and the ticks that followed did"
            + " not bear it out; check the sender's clock")
        .formatted(slot, newest());
  }

  private void accept(ParsedMessage message, long nowMillis) {
    waiting.put(slotOf(message), new Waiting((Tick) message.input(), message.origin(), nowMillis));
  }

  private static long slotOf(ParsedMessage message) {
    return ((Tick) message.input()).slot();
  }

  void write(ByteWriter out) {
    out.writeLong(lastDecided).writeList(farAheadTicks, ParsedMessage::write);
    out.writeList(
        Arrays.stream(decided).filter(slot -> slot >= 0).boxed().toList(),
        (slot, to) -> to.writeLong(lastDecided - slot));
    out.writeList(waiting.values(), (entry, to) -> entry.origin().write(entry.tick().write(to)));
  }

  void read(String cell, ByteReader in) {
    lastDecided = in.readLong();
    farAheadTicks.addAll(in.readList(ParsedMessage::read));
    in.readList(from -> lastDecided - from.readLong())
        .forEach(slot -> decided[(int) (slot % REPEAT_WINDOW_SLOTS)] = slot);
    in.readList(from -> new Waiting(Tick.read(cell, from), MessageOrigin.read(from), 0))
        .forEach(entry -> waiting.put(entry.tick().slot(), entry));
  }
}
