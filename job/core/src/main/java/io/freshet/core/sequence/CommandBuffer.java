package io.freshet.core.sequence;

import io.freshet.core.fleet.Limits;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The job's own commands for a cell, read back from Kafka so that the shards learn who was polled.
 * The first command for a slot counts, as it does at the gateway. After a restore the topic already
 * holds commands for slots that are still to be decided, and those wait here.
 *
 * <p>A cell that starts again at an earlier slot would find its old commands. So each command
 * carries the timestamp of the tick that it answered, and is never used for a newer tick.
 */
final class CommandBuffer {
  private record Entry(EchoedCommand command, long tickTimeMillis) {}

  private final NavigableMap<Long, Entry> bySlot = new TreeMap<>();
  private long pollCount;

  /** The slot decided last, whose command the next tick needs, and the timestamp of its tick. */
  private long awaitedSlot = -1;

  private long awaitedTickTimeMillis;
  private long lastProgressMillis;

  long footprint() {
    return pollCount * HeapFootprint.COMMANDED_POLL;
  }

  /** Adds a command. Those for undecided slots may take up to {@code bytes} of heap in all. */
  void add(EchoedCommand command, long tickTimeMillis, long nowMillis, long bytes) {
    lastProgressMillis = nowMillis;
    // Dropping a future slot's command when the heap is full loses nothing, since the job will
    // write it again when it decides that slot.
    boolean useful =
        command.slot() == awaitedSlot
            ? tickTimeMillis >= awaitedTickTimeMillis
            : command.slot() > awaitedSlot
                && pollCount < Limits.WAITING_MESSAGES
                && footprint() < bytes;
    Entry first = bySlot.get(command.slot());
    if (useful && (first == null || first.tickTimeMillis < awaitedTickTimeMillis)) {
      bySlot.put(command.slot(), new Entry(command, tickTimeMillis));
      pollCount += sizeOf(command) - (first == null ? 0 : sizeOf(first.command));
    }
  }

  boolean isMissing() {
    return awaitedSlot >= 0 && !bySlot.containsKey(awaitedSlot);
  }

  /** When a slot was last decided or a command last came, by the job's clock. */
  long lastProgressMillis() {
    return lastProgressMillis;
  }

  /** The command of the slot decided last, or an empty one if it has not come back. */
  EchoedCommand awaited() {
    Entry entry = bySlot.get(awaitedSlot);
    return entry == null ? EchoedCommand.NOTHING : entry.command;
  }

  /** Starts to wait for this slot's command, and drops those of earlier slots. */
  void expect(long slot, long tickTimeMillis, long nowMillis) {
    awaitedSlot = slot;
    awaitedTickTimeMillis = tickTimeMillis;
    lastProgressMillis = nowMillis;
    Entry early = bySlot.get(slot);
    dropThrough(early != null && early.tickTimeMillis < tickTimeMillis ? slot : slot - 1);
  }

  /** Forgets the decided slots, so that a cell that was removed can start again at any slot. */
  void forgetDecided() {
    dropThrough(awaitedSlot);
    awaitedSlot = -1;
  }

  private void dropThrough(long slot) {
    while (!bySlot.isEmpty() && bySlot.firstKey() <= slot) {
      pollCount -= sizeOf(bySlot.pollFirstEntry().getValue().command);
    }
  }

  private static int sizeOf(EchoedCommand command) {
    return Math.max(1, command.polls().size());
  }

  void write(ByteWriter out) {
    out.writeLong(awaitedSlot).writeLong(awaitedTickTimeMillis);
    out.writeList(
        bySlot.values(), (entry, to) -> entry.command.write(to).writeLong(entry.tickTimeMillis));
  }

  void read(String cell, ByteReader in) {
    awaitedSlot = in.readLong();
    awaitedTickTimeMillis = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      add(EchoedCommand.read(cell, in), in.readLong(), 0, Long.MAX_VALUE);
    }
  }
}
