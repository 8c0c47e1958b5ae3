package io.freshet.core.sequence;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Source messages that have not taken effect yet. One that names no slot takes effect with the
 * first tick that is no older than it, by Kafka's timestamps, so that a replay finds the same slot.
 */
final class SourceChangeQueue {
  static final long NEVER = Long.MAX_VALUE;

  /** Marks a change that takes effect in its slot, whatever the tick's timestamp is. */
  static final long ANY_TIME = Long.MIN_VALUE;

  private final NavigableMap<Long, List<Pending>> bySlot = new TreeMap<>();
  private final Deque<Pending> unslotted = new ArrayDeque<>();

  /** The waiting changes that add sources, by the id that they name. */
  private final Map<String, Additions> additions = new HashMap<>();

  /**
   * The last message seen in each partition. At a start the whole topic is read ahead of the Kafka
   * source, which then delivers the same messages again.
   */
  private final Map<Integer, MessageOrigin> lastSeen = new TreeMap<>();

  private long serial;
  private int size;
  private long sourcesToAdd;

  private long footprint;

  /** The waiting changes that remove the whole cell and name no slot. */
  private final Deque<Pending> removals = new ArrayDeque<>();

  /** A waiting change. It takes effect only with a tick of {@code timestamp} or later. */
  private static final class Pending {
    final SourceChange change;
    final long serial;
    final long bytes;
    long timestamp;

    Pending(SourceChange change, long timestamp, long serial, long bytes) {
      this.change = change;
      this.timestamp = timestamp;
      this.serial = serial;
      this.bytes = bytes;
    }
  }

  /** The waiting changes that add sources under one id, and their largest {@code count}. */
  private static final class Additions {
    final Deque<SourceChange> changes = new ArrayDeque<>(1);
    int mostSources;
  }

  /** Whether a message was read before. Timestamps count too, as a new topic reuses offsets. */
  boolean hasSeen(MessageOrigin origin) {
    MessageOrigin last = lastSeen.get(origin.partition());
    return last != null
        && origin.offset() <= last.offset()
        && origin.timestamp() <= last.timestamp();
  }

  void markSeen(MessageOrigin origin) {
    MessageOrigin last = lastSeen.get(origin.partition());
    long latest =
        last == null ? origin.timestamp() : Math.max(last.timestamp(), origin.timestamp());
    lastSeen.put(
        origin.partition(),
        new MessageOrigin(origin.topic(), origin.partition(), origin.offset(), latest));
  }

  /** Queues a change. {@code bytes} is the heap that it and its new sources will take. */
  void add(SourceChange change, long timestamp, long bytes) {
    Pending pending = new Pending(change, timestamp, serial++, bytes);
    size++;
    footprint += bytes;
    if (change.slot() == SourceChange.NEXT) {
      // Keep the timestamps in the order of the messages, even if a sender's clock was ahead.
      for (Iterator<Pending> before = unslotted.descendingIterator(); before.hasNext(); ) {
        Pending earlier = before.next();
        if (earlier.timestamp <= timestamp) {
          break;
        }
        earlier.timestamp = timestamp;
      }
      unslotted.add(pending);
      if (change.kind() == SourceChange.Kind.REMOVE_CELL) {
        removals.add(pending);
      }
    } else {
      bySlot.computeIfAbsent(change.slot(), slot -> new ArrayList<>(1)).add(pending);
    }
    if (change.kind() == SourceChange.Kind.PUT) {
      Additions ofId = additions.computeIfAbsent(idOf(change), id -> new Additions());
      ofId.changes.add(change);
      int more = Math.max(0, change.group().size() - ofId.mostSources);
      ofId.mostSources += more;
      sourcesToAdd += more;
    }
  }

  int size() {
    return size;
  }

  long footprint() {
    return footprint;
  }

  /** Whether no source message has ever come. */
  boolean isBlank() {
    return lastSeen.isEmpty();
  }

  /** At most how many sources the waiting changes add. */
  long sourcesToAdd() {
    return sourcesToAdd;
  }

  /** Whether a waiting change adds this source in {@code slot} or before. */
  boolean expects(String id, long slot) {
    if (additions.isEmpty()) {
      return false;
    }
    int number = SourceGroup.numberIn(id);
    return adds(id, slot, count -> count == SourceGroup.SINGLE)
        || (number > 0
            && adds(id.substring(0, id.lastIndexOf('-')), slot, count -> count >= number));
  }

  private boolean adds(String id, long slot, IntPredicate count) {
    Additions ofId = additions.get(id);
    return ofId != null
        && ofId.changes.stream()
            .anyMatch(change -> change.slot() <= slot && count.test(change.group().count()));
  }

  int countFor(long slot) {
    return bySlot.getOrDefault(slot, List.of()).size();
  }

  /** The timestamp of the first removal of the cell that names no slot, or {@link #NEVER}. */
  long removalTime() {
    return removals.isEmpty() ? NEVER : removals.element().timestamp;
  }

  /** Removes and returns the changes due with this tick, in order, each with its final slot. */
  List<SourceChange> takeDue(long earliest, Tick tick, long tickTimeMillis) {
    long slot = tick.slot();
    if (size == 0) {
      return List.of();
    }
    List<Pending> due = new ArrayList<>();
    for (List<Pending> ofSlot : bySlot.headMap(slot, true).values()) {
      Predicate<Pending> isDue =
          pending ->
              pending.timestamp <= tickTimeMillis
                  || (tick.changes() > 0 && pending.change.slot() == slot);
      ofSlot.stream().filter(isDue).forEach(due::add);
      ofSlot.removeIf(isDue);
    }
    bySlot.headMap(slot, true).values().removeIf(List::isEmpty);
    while (!unslotted.isEmpty() && unslotted.element().timestamp <= tickTimeMillis) {
      due.add(unslotted.remove());
    }
    due.forEach(this::forget);
    due.forEach(pending -> withdrawBy(pending, slot));
    ToLongFunction<Pending> named =
        pending -> pending.change.slot() == SourceChange.NEXT ? slot : pending.change.slot();
    return due.stream()
        .sorted(
            Comparator.comparingLong(named).thenComparingLong((Pending pending) -> pending.serial))
        .map(pending -> pending.change.from(Math.max(earliest, named.applyAsLong(pending))))
        .toList();
  }

  /** Drops the first waiting removal of the cell, and the changes that came before it. */
  void dropThroughRemoval(long lastSlot) {
    withdrawBy(removals.element(), lastSlot);
    for (int before = removals.size(); removals.size() == before; ) {
      forget(unslotted.remove());
    }
  }

  private void withdrawBy(Pending removal, long slot) {
    if (removal.change.kind() == SourceChange.Kind.PUT) {
      return;
    }
    Predicate<Pending> withdrawn =
        waiting ->
            waiting.serial < removal.serial && removal.change.withdraws(waiting.change, slot);
    Collection<List<Pending>> far =
        bySlot.tailMap(slot + SourceChange.NEVER_REACHED, false).values();
    for (List<Pending> ofSlot : far) {
      ofSlot.stream().filter(withdrawn).forEach(this::forget);
      ofSlot.removeIf(withdrawn);
    }
    far.removeIf(List::isEmpty);
  }

  /** Updates the counts and the index for a change that has left the queue. */
  private void forget(Pending pending) {
    SourceChange change = pending.change;
    size--;
    footprint -= pending.bytes;
    if (change.kind() == SourceChange.Kind.PUT) {
      Additions ofId = requireNonNull(additions.get(idOf(change)));
      ofId.changes.remove(change);
      if (ofId.changes.isEmpty()) {
        additions.remove(idOf(change));
        sourcesToAdd -= ofId.mostSources;
      }
    } else if (change.kind() == SourceChange.Kind.REMOVE_CELL
        && change.slot() == SourceChange.NEXT) {
      removals.remove();
    }
  }

  private static String idOf(SourceChange change) {
    return change.group().template().id();
  }

  void write(ByteWriter out) {
    out.writeList(lastSeen.values(), MessageOrigin::write);
    List<Pending> all =
        Stream.concat(unslotted.stream(), bySlot.values().stream().flatMap(List::stream))
            .sorted(Comparator.comparingLong((Pending pending) -> pending.serial))
            .toList();
    out.writeList(
        all,
        (pending, to) ->
            pending.change.write(to).writeLong(pending.timestamp).writeLong(pending.bytes));
  }

  void read(ByteReader in) {
    in.readList(MessageOrigin::read).forEach(origin -> lastSeen.put(origin.partition(), origin));
    for (int left = in.readInt(); left > 0; left--) {
      add(SourceChange.read(in), in.readLong(), in.readLong());
    }
  }
}
