package io.freshet.core.sequence;

import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Settings;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.Arrival;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Reject;
import io.freshet.core.message.SourceChange;
import io.freshet.core.schedule.Event;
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
final class Membership {
  /** For this many slots after its poll times out, a removed source's answer is not rejected. */
  private static final int LATE_ANSWER_SLOTS = 256;

  private static final long SMALL_CHANGE = 2 << 10;
  private static final long SMALL_CHANGES = 4 << 20;

  final Roster roster = new Roster();
  final ChangeQueue changes = new ChangeQueue();

  private final Supplier<Stream<SourceGroup>> file;
  private final Settings settings;
  private final Allowance allowance;
  private boolean removed;
  private long nextSweep;

  /** A cell that is not in the file starts as one that was removed. */
  Membership(@Nullable Supplier<Stream<SourceGroup>> file, Settings settings, Allowance allowance) {
    this.allowance = allowance;
    this.file = file != null ? file : Stream::empty;
    this.removed = file == null;
    this.settings = settings;
  }

  void compareWithFile() {
    removed &= !roster.compareWith(file.get());
  }

  /** Whether the cell was removed, and nothing has brought it back. */
  boolean isRemoved() {
    return removed;
  }

  /** Whether the cell has never been heard of. */
  boolean isBlank() {
    return removed && changes.isBlank();
  }

  /** Whether the roster will admit the same receipts until another source message comes. */
  boolean isSettled() {
    return changes.size() == 0 && !roster.hasDeparted();
  }

  boolean takesMessages() {
    return !removed || changes.sourcesToAdd() > 0;
  }

  /** In a backlog a receipt can come before the change that adds its source is in force. */
  boolean mayKnow(Receipt receipt) {
    return roster.admits(receipt) || changes.expects(receipt.source(), receipt.slot());
  }

  /** The heap that the cell, its sources and its waiting changes take. */
  long footprint() {
    return (removed && changes.size() == 0 ? 0 : Footprint.CELL)
        + Footprint.ofPolls(settings, roster.size() + changes.sourcesToAdd())
        + roster.footprint()
        + changes.footprint();
  }

  /**
   * Takes a source message. One that is rejected leaves no trace in a cell that has no other.
   *
   * @param timestamp that of the first tick that can bring it into force
   */
  void add(Arrival arrival, long timestamp, Consumer<Reject> onReject) {
    if (changes.hasSeen(arrival.origin())) {
      return;
    }
    SourceChange change = (SourceChange) arrival.input();
    long free = allowance.bytesFor(Allowance.Use.SOURCES) - footprint();
    long charge = chargeFor(change, free);
    String fault = faultOf(change, charge + growthOfCell(change), free);
    if (fault == null || !isBlank()) {
      changes.markSeen(arrival.origin());
    }
    if (fault != null) {
      onReject.accept(arrival.reject(fault));
    } else {
      changes.add(change, timestamp, charge);
    }
  }

  /** The heap that a change will take. It stops counting once that is more than is free. */
  private long chargeFor(SourceChange change, long free) {
    long charge = Footprint.ofChange(change);
    SourceGroup group = change.group();
    for (int place = 0; change.kind() == SourceChange.Kind.PUT && place < group.size(); place++) {
      Source source = group.source(place);
      long bytes =
          hasOrExpects(source.id()) ? Footprint.extraOf(source, false) : Footprint.ofSource(source);
      if (bytes > 0 && charge + bytes > free) {
        return charge + bytes * (group.size() - place);
      }
      charge += bytes;
    }
    return charge;
  }

  /** What the cell itself comes to take by a change: by existing, and by more polls in a slot. */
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
    return (footprint() < Footprint.CELL ? Footprint.CELL : 0)
        + Footprint.ofPolls(settings, known + added)
        - Footprint.ofPolls(settings, known);
  }

  private @Nullable String faultOf(SourceChange change, long needed, long free) {
    SourceGroup group = change.group();
    if (changes.size() >= Limits.WAITING_MESSAGES) {
      return Admission.tooManyWaiting(changes.size());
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
    // A fleet file may take more than the limit. Its sources can still be changed and removed.
    boolean isSmall =
        needed <= SMALL_CHANGE
            && changes.footprint() <= SMALL_CHANGES
            && !removed
            && (change.kind() != SourceChange.Kind.PUT
                || group.sources().map(Source::id).allMatch(roster::has));
    return needed > free && !isSmall ? Footprint.noRoom(needed, free) : null;
  }

  private boolean hasOrExpects(String id) {
    return roster.has(id) || changes.expects(id, Limits.SLOT);
  }

  /** Sources that are there already do not count again. Finding them is slow, so it comes last. */
  private boolean wouldOverflow(SourceGroup group) {
    long room = Limits.SOURCES - roster.size() - changes.sourcesToAdd();
    return group.size() > room
        && group.sources().filter(source -> !hasOrExpects(source.id())).count() > room;
  }

  /**
   * Brings the changes that are due into force, as events.
   *
   * @param earliest the first slot that is not decided yet
   * @param onRemoval called if the cell is removed; any events before that are dropped
   */
  List<Event> applyDue(long earliest, TickQueue.Waiting next, Runnable onRemoval) {
    long slot = next.tick().slot();
    List<Event> events = new ArrayList<>();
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

  private void apply(SourceChange change, long slot, List<Event> events) {
    SourceGroup group = change.group();
    boolean puts = change.kind() == SourceChange.Kind.PUT;
    BitSet affected = new BitSet();
    for (int place = 0; place < group.size(); place++) {
      Source source = group.source(place);
      if (puts) {
        roster.put(source, Footprint.extraOf(source, place == 0));
        removed = false;
      }
      affected.set(place, puts || roster.remove(source.id(), slot));
    }
    Supplier<Stream<Event>> each =
        () ->
            affected.stream()
                .mapToObj(group::source)
                .map(
                    source ->
                        puts ? new Event.Put(slot, source) : new Event.Removed(slot, source.id()));
    if (group.size() > 1) {
      events.add(new Event.Many(slot, group.template().id(), each));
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
