package io.freshet.core.sequence;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.SourceChange;
import io.freshet.core.schedule.SourceEvent;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which sources a cell has and will have, by the fleet file and the sources topic. */
final class CellMembership {
  /** For this many slots after its poll times out, a removed source's answer is not rejected. */
  private static final int LATE_ANSWER_SLOTS = 256;

  private static final long SMALL_CHANGE_BYTES = 2 << 10;
  private static final long ALL_SMALL_CHANGES_BYTES = 4 << 20;

  final SourceRoster roster = new SourceRoster();
  final SourceChangeQueue changes = new SourceChangeQueue();

  private final Supplier<Stream<SourceGroup>> file;
  private final FleetSettings settings;
  private final HeapAllowance allowance;
  private boolean removed;
  private long nextSweep;

  /** {@code file} is null for a cell that the fleet file lacks, which then starts as removed. */
  CellMembership(
      @Nullable Supplier<Stream<SourceGroup>> file,
      FleetSettings settings,
      HeapAllowance allowance) {
    this.allowance = allowance;
    this.file = file != null ? file : Stream::empty;
    this.removed = file == null;
    this.settings = settings;
  }

  void compareWithFile() {
    removed &= !roster.compareWith(file.get());
  }

  /** Whether the cell was removed, and no source has been added to it since. */
  boolean isRemoved() {
    return removed;
  }

  /** Whether neither the fleet file nor any source message has ever named the cell. */
  boolean isBlank() {
    return removed && changes.isBlank();
  }

  /** Whether no source change is waiting, and no removed source's late answers are expected. */
  boolean isSettled() {
    return changes.size() == 0 && !roster.hasDeparted();
  }

  boolean takesMessages() {
    return !removed || changes.sourcesToAdd() > 0;
  }

  /**
   * Whether the receipt's source exists or is about to be added. In a backlog, a receipt may be
   * read before that change takes effect.
   */
  boolean mayKnow(Receipt receipt) {
    return roster.admits(receipt) || changes.expects(receipt.source(), receipt.slot());
  }

  /** The bytes of heap that the cell, its sources and its waiting changes take. */
  long footprint() {
    return (removed && changes.size() == 0 ? 0 : HeapFootprint.CELL)
        + HeapFootprint.ofPolls(settings, roster.size() + changes.sourcesToAdd())
        + roster.footprint()
        + changes.footprint();
  }

  /**
   * Queues or rejects a source message. A rejected one creates no state for an unknown cell.
   *
   * @param timestamp the change takes effect with the first tick that is at least this new
   */
  void add(ParsedMessage message, long timestamp, Consumer<Rejection> onReject) {
    if (changes.hasSeen(message.origin())) {
      return;
    }
    SourceChange change = (SourceChange) message.input();
    long free = allowance.bytesFor(HeapUse.SOURCES) - footprint();
    long charge = chargeFor(change, free);
    String fault = faultOf(change, charge + growthOfCell(change), free);
    if (fault == null || !isBlank()) {
      changes.markSeen(message.origin());
    }
    if (fault != null) {
      onReject.accept(message.reject(fault));
    } else {
      changes.add(change, timestamp, charge);
    }
  }

  /** The bytes of heap that a change will need. Once past {@code free}, it is extrapolated. */
  private long chargeFor(SourceChange change, long free) {
    long charge = HeapFootprint.ofChange(change);
    SourceGroup group = change.group();
    for (int place = 0; change.kind() == SourceChange.Kind.PUT && place < group.size(); place++) {
      Source source = group.source(place);
      long bytes =
          hasOrExpects(source.id())
              ? HeapFootprint.extraOf(source, false)
              : HeapFootprint.ofSource(source);
      if (bytes > 0 && charge + bytes > free) {
        return charge + bytes * (group.size() - place);
      }
      charge += bytes;
    }
    return charge;
  }

  /** The bytes of overhead that a change adds, by creating the cell or allowing it more polls. */
  private long growthOfCell(SourceChange change) {
    long known = roster.size() + changes.sourcesToAdd();
    long added =
        change.kind() == SourceChange.Kind.PUT && known < settings.budget()
            ? change
                .group()
                .sources()
                .filter(source -> !hasOrExpects(source.id()))
                .limit(settings.budget())
                .count()
            : 0;
    return (footprint() < HeapFootprint.CELL ? HeapFootprint.CELL : 0)
        + HeapFootprint.ofPolls(settings, known + added)
        - HeapFootprint.ofPolls(settings, known);
  }

  private @Nullable String faultOf(SourceChange change, long needed, long free) {
    SourceGroup group = change.group();
    if (changes.size() >= Limits.WAITING_MESSAGES) {
      return MessageAdmission.tooManyWaiting(changes.size());
    }
    if (change.kind() == SourceChange.Kind.REMOVE
        && group.sources().map(Source::id).noneMatch(this::hasOrExpects)) {
      return "the cell has no source %s to remove; check the id and the cell"
          .formatted(UserText.quoted(group.template().id()));
    }
    if (change.kind() == SourceChange.Kind.PUT && wouldOverflow(group)) {
      return "the cell would have more than %s sources; lower count, or use another cell"
          .formatted(Limits.SOURCES);
    }
    // The fleet file alone may exceed the heap limit, so always allow small edits and removals.
    boolean isSmall =
        needed <= SMALL_CHANGE_BYTES
            && changes.footprint() <= ALL_SMALL_CHANGES_BYTES
            && !removed
            && (change.kind() != SourceChange.Kind.PUT
                || group.sources().map(Source::id).allMatch(roster::has));
    return needed > free && !isSmall ? HeapFootprint.noRoom(needed, free) : null;
  }

  private boolean hasOrExpects(String id) {
    return roster.has(id) || changes.expects(id, Limits.SLOT);
  }

  /** Whether the group would take the cell past its limit of sources. A quick check goes first. */
  private boolean wouldOverflow(SourceGroup group) {
    long room = Limits.SOURCES - roster.size() - changes.sourcesToAdd();
    return group.size() > room
        && group.sources().filter(source -> !hasOrExpects(source.id())).count() > room;
  }

  /**
   * Applies the changes that take effect with this tick, and returns them as events for the shards.
   *
   * @param earliest the first slot that is not decided yet
   * @param onRemoval called if the cell is removed; any events before that are dropped
   */
  List<SourceEvent> applyDue(long earliest, TickQueue.Waiting next, Runnable onRemoval) {
    long slot = next.tick().slot();
    List<SourceEvent> events = new ArrayList<>();
    roster.takeFileChanges(file, earliest, events);
    boolean restarted = false;
    for (SourceChange change : changes.takeDue(earliest, next.tick(), next.origin().timestamp())) {
      if (change.kind() == SourceChange.Kind.REMOVE_CELL) {
        events.clear();
        removeCell();
        onRemoval.run();
        restarted = true;
      } else {
        apply(change, restarted ? slot : change.slot(), events);
      }
    }
    if (slot >= nextSweep) {
      roster.forgetBefore(slot - settings.pollTimeout() - LATE_ANSWER_SLOTS);
      nextSweep = slot + LATE_ANSWER_SLOTS;
    }
    return events;
  }

  void removeCell() {
    roster.removeAll();
    removed = true;
    nextSweep = 0;
  }

  private void apply(SourceChange change, long slot, List<SourceEvent> events) {
    SourceGroup group = change.group();
    boolean puts = change.kind() == SourceChange.Kind.PUT;
    BitSet affected = new BitSet();
    for (int place = 0; place < group.size(); place++) {
      Source source = group.source(place);
      if (puts) {
        roster.put(source, HeapFootprint.extraOf(source, place == 0));
        removed = false;
      }
      affected.set(place, puts || roster.remove(source.id(), slot));
    }
    Supplier<Stream<SourceEvent>> each =
        () ->
            affected.stream()
                .mapToObj(group::source)
                .map(
                    source ->
                        puts
                            ? new SourceEvent.Put(slot, source)
                            : new SourceEvent.Removed(slot, source.id()));
    if (group.size() > 1) {
      events.add(new SourceEvent.Many(slot, group.template().id(), each));
    } else {
      each.get().forEach(events::add);
    }
  }

  void write(ByteWriter out) {
    changes.write(out.writeBoolean(removed).writeLong(nextSweep));
  }

  void read(ByteReader in) {
    removed = in.readBoolean();
    nextSweep = in.readLong();
    changes.read(in);
  }
}
