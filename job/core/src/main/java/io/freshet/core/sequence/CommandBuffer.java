package io.freshet.core.sequence;

import io.freshet.core.fleet.Limits;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The cell's commands, as they come back from Kafka. The first for a slot counts, as it does at the
 * gateway. After a restore the topic holds those of slots still to be decided, which wait here.
 *
 * <p>A cell that starts again at an earlier slot meets its old commands. So each command comes with
 * the timestamp of the tick that it answered, and is never taken for a tick sent after that one.
 */
final class CommandBuffer {
  private record Entry(EchoedCommand command, long tickTime) {}

  private final NavigableMap<Long, Entry> bySlot = new TreeMap<>();
  private long pollCount;

  /** The slot decided last, whose command the next tick needs, and the timestamp of its tick. */
  private long awaitedSlot = -1;

  private long awaitedTickTime;
  private long lastProgressMillis;

  long footprint() {
    return pollCount * HeapFootprint.COMMANDED_POLL;
  }

  /** Takes a command. Those of later slots may take so many {@code bytes} in all. */
  void add(EchoedCommand command, long tickTime, long now, long bytes) {
    lastProgressMillis = now;
    // A later command that finds no room is not lost: the job makes it again in its turn.
    boolean useful =
        command.slot() == awaitedSlot
            ? tickTime >= awaitedTickTime
            : command.slot() > awaitedSlot
                && pollCount < Limits.WAITING_MESSAGES
                && footprint() < bytes;
    Entry first = bySlot.get(command.slot());
    if (useful && (first == null || first.tickTime < awaitedTickTime)) {
      bySlot.put(command.slot(), new Entry(command, tickTime));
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

  /** The awaited command, which polls nobody if it is missing. */
  EchoedCommand awaited() {
    Entry entry = bySlot.get(awaitedSlot);
    return entry == null ? EchoedCommand.NOTHING : entry.command;
  }

  /** Notes that a slot is being decided, and forgets the commands before it. */
  void expect(long slot, long tickTime, long now) {
    awaitedSlot = slot;
    awaitedTickTime = tickTime;
    lastProgressMillis = now;
    Entry early = bySlot.get(slot);
    dropThrough(early != null && early.tickTime < tickTime ? slot : slot - 1);
  }

  /** Lets a cell that was removed start again at any slot. */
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
    return Math.max(1, command.ids().size());
  }

  void write(ByteWriter out) {
    out.writeLong(awaitedSlot).writeLong(awaitedTickTime);
    out.writeList(
        bySlot.values(), (entry, to) -> entry.command.write(to).writeLong(entry.tickTime));
  }

  void read(String cell, ByteReader in) {
    awaitedSlot = in.readLong();
    awaitedTickTime = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      add(EchoedCommand.read(cell, in), in.readLong(), 0, Long.MAX_VALUE);
    }
  }
}
