package io.freshet.gateway.clock;

import static java.util.Objects.requireNonNull;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.SourceChange;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.device.Device;
import io.freshet.gateway.device.Directory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A cell's devices, the longest unpolled first. They follow the sources topic, because the job
 * rejects a receipt for a source that has left, and would wait for it in vain.
 */
public final class Members {
  private static final Logger LOG = LoggerFactory.getLogger(Members.class);

  private static final int MOST_COMING = 50_000;
  private static final int MOST_SKIPPED = 1000;

  private final String cell;
  private final Directory directory;
  private final Map<String, Device> devices = new LinkedHashMap<>();
  private final DeviceRoom room;

  /** A change that waits for its slot, and the room that is kept for it meanwhile. */
  private record Coming(SourceChange change, long places) {}

  private final List<Coming> coming = new ArrayList<>();

  /**
   * The latest changes that found no room, the newest first. The job may have taken them, and
   * command their sources.
   */
  private final Deque<SourceChange> skipped = new ArrayDeque<>();

  /** Until the clock runs, the changes up to this slot are made as they are read. */
  private long startSlot = Long.MIN_VALUE;

  /** Sources known only from a command, and the slot from which they are forgotten again. */
  private final Map<String, Long> guests = new HashMap<>();

  /** Refuses sources whose answers could not be told apart. */
  public Members(String cell, List<Source> sources, Directory directory, DeviceRoom room) {
    this.room = room;
    this.cell = cell;
    this.directory = directory;
    sources.forEach(this::put);
  }

  /** Says where the clock will start, so that a long history of changes need not be held. */
  public void startAt(long slot) {
    startSlot = slot;
  }

  /** Takes a source message, or refuses one for which the heap has no room. */
  public void expect(SourceChange sent) {
    SourceChange change = sent.withoutCost();
    long fresh =
        change.kind() != SourceChange.Kind.PUT
            ? 0
            : change
                .group()
                .sources()
                .filter(source -> !has(source.id()))
                .limit(Math.max(0, room.free()) + 1)
                .count();
    if (fresh > Math.max(0, room.free()) || coming.size() > MOST_COMING) {
      skipped.addFirst(change);
      if (skipped.size() > MOST_SKIPPED) {
        skipped.removeLast();
      }
      throw new BadInputException(
          "it is rejected, as "
              + room
              + " and "
              + coming.size()
              + " changes wait. If the job has taken it, its sources are polled only on command,"
              + " and their late answers are lost; lower count, or give the gateway more heap");
    }
    if (change.slot() <= startSlot) {
      apply(change, device -> {});
    } else {
      coming.add(new Coming(change, fresh));
      room.take(fresh);
    }
  }

  /** Makes the changes that are in force by this slot. */
  void advanceTo(long slot, Consumer<Device> onLeave) {
    startSlot = Long.MIN_VALUE;
    for (Coming due : coming) {
      if (due.change.slot() <= slot) {
        room.take(-due.places);
        apply(due.change, onLeave);
      }
    }
    List<SourceChange> removals =
        coming.stream()
            .map(Coming::change)
            .filter(due -> due.slot() <= slot && due.kind() != SourceChange.Kind.PUT)
            .toList();
    Predicate<Coming> withdrawn =
        far ->
            far.change.isNeverReached(slot)
                && removals.stream().anyMatch(removal -> removal.withdraws(far.change, slot));
    coming.stream().filter(withdrawn).forEach(far -> room.take(-far.places));
    coming.removeIf(withdrawn.or(due -> due.change.slot() <= slot));
    guests.entrySet().stream()
        .filter(guest -> guest.getValue() <= slot)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(id -> leave(id, onLeave));
  }

  /**
   * The device of a commanded source. The job may hear of a change a slot sooner or later than the
   * gateway, so a source that is no member is heard all the same, until {@code expiry}.
   */
  Device commanded(String id, long expiry) {
    if (!devices.containsKey(id)) {
      putOrWarn(expected(id).orElseGet(() -> new Source(cell, id, Cost.AGE, Source.UNSTATED)));
      guests.put(id, expiry);
    }
    guests.replace(id, expiry);
    return requireNonNull(devices.get(id));
  }

  private Optional<Source> expected(String id) {
    return Stream.concat(coming.stream().map(Coming::change), skipped.stream())
        .filter(change -> change.kind() == SourceChange.Kind.PUT)
        .flatMap(change -> change.group().find(id).stream())
        .findFirst();
  }

  void sendToBack(Device device) {
    devices.remove(device.id());
    devices.put(device.id(), device);
  }

  /** The eligible devices in turn, while there is budget left. The last may overdraw it. */
  List<Device> nextInLine(long budget, Predicate<Device> eligible) {
    List<Device> next = new ArrayList<>();
    long left = budget;
    for (Iterator<Device> line = devices.values().iterator(); left > 0 && line.hasNext(); ) {
      Device device = line.next();
      if (!guests.containsKey(device.id()) && eligible.test(device)) {
        next.add(device);
        left -= device.rules().size();
      }
    }
    return next;
  }

  boolean has(String id) {
    return devices.containsKey(id);
  }

  Collection<Device> all() {
    return devices.values();
  }

  private void apply(SourceChange change, Consumer<Device> onLeave) {
    switch (change.kind()) {
      case PUT -> change.group().sources().forEach(this::putOrWarn);
      case REMOVE -> change.group().sources().forEach(source -> leave(source.id(), onLeave));
      case REMOVE_CELL -> List.copyOf(devices.keySet()).forEach(id -> leave(id, onLeave));
    }
  }

  private void put(Source source) {
    guests.remove(source.id());
    room.take(has(source.id()) ? 0 : 1);
    directory.describe(
        devices.computeIfAbsent(source.id(), id -> directory.newDevice(cell, id)), source);
  }

  private void putOrWarn(Source source) {
    try {
      put(source);
    } catch (BadInputException e) {
      LOG.warn("A source cannot be heard for now: {}", e.reason());
    }
  }

  private void leave(String id, Consumer<Device> onLeave) {
    guests.remove(id);
    Device device = devices.remove(id);
    if (device != null) {
      room.take(-1);
      directory.remove(device);
      onLeave.accept(device);
    }
  }
}
