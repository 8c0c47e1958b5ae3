package io.freshet.gateway.clock;

import static java.util.Objects.requireNonNull;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.SourceChange;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.device.DeviceRegistry;
import io.freshet.gateway.transport.Device;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A cell's devices in round-robin order, the longest unpolled first. The list applies the sources
 * topic as the job does, because the job rejects a receipt for a source that has been removed.
 */
public final class CellDevices {
  private static final Logger LOG = LoggerFactory.getLogger(CellDevices.class);
  private static final int MAX_PENDING_CHANGES = 50_000;
  private static final int MAX_REFUSED_CHANGES = 1000;

  /** A source change that waits for its slot, and the number of devices that it will add. */
  private record PendingChange(SourceChange change, long newDevices) {}

  final String cell;
  final DeviceRegistry registry;
  private final Map<String, Device> devices = new LinkedHashMap<>();
  private final List<PendingChange> pending = new ArrayList<>();

  /** Source changes that did not fit the heap, newest first. The job may have accepted them. */
  private final Deque<SourceChange> refused = new ArrayDeque<>();

  /** For each source that is known only from a command, the slot at which it is forgotten. */
  private final Map<String, Long> expiryOfTemporary = new HashMap<>();

  /** Until the clock runs, changes up to this slot are applied as soon as they are read. */
  private long startSlot = Long.MIN_VALUE;

  /** Registers each source's device. Throws if the transport has no way to receive its answers. */
  public CellDevices(String cell, List<Source> sources, DeviceRegistry registry) {
    this.cell = cell;
    this.registry = registry;
    sources.forEach(this::put);
  }

  /** Sets the first slot. Source changes up to that slot are applied at once, not queued. */
  public void startAt(long slot) {
    startSlot = slot;
  }

  /** Takes a message from the sources topic. Throws if the heap has no room for its sources. */
  public void onSourceChange(SourceChange message) {
    SourceChange change = message.withoutCost();
    long free = registry.freeCapacity();
    long newDevices =
        isPut(change)
            ? change.group().sources().filter(source -> !has(source.id())).limit(free + 1).count()
            : 0;
    if (newDevices > free || pending.size() > MAX_PENDING_CHANGES) {
      refused.addFirst(change);
      if (refused.size() > MAX_REFUSED_CHANGES) {
        refused.removeLast();
      }
      throw new BadInputException(
          String.format(
              "it is rejected, as %s and %s changes wait. If the job has taken it, its sources are"
                  + " polled only on command, and their late answers are lost; lower count, or give"
                  + " the gateway more heap",
              registry.describeCapacity(), pending.size()));
    }
    if (change.slot() <= startSlot) {
      apply(change, new ArrayList<>());
    } else {
      pending.add(new PendingChange(change, newDevices));
      registry.reserve(newDevices);
    }
  }

  /** Applies the changes that are due by this slot, and returns the devices that were removed. */
  List<Device> advanceTo(long slot) {
    startSlot = Long.MIN_VALUE;
    List<Device> removed = new ArrayList<>();
    List<SourceChange> due = takePending(change -> change.slot() <= slot);
    due.forEach(change -> apply(change, removed));
    // A removal also cancels a queued change of that source whose slot is absurdly far ahead.
    List<SourceChange> removals = due.stream().filter(change -> !isPut(change)).toList();
    takePending(
        far ->
            far.isNeverReached(slot)
                && removals.stream().anyMatch(removal -> removal.withdraws(far, slot)));
    for (String id : List.copyOf(expiryOfTemporary.keySet())) {
      if (requireNonNull(expiryOfTemporary.get(id)) <= slot) {
        remove(id, removed);
      }
    }
    return removed;
  }

  /** Takes matching changes off the pending list, and gives back the heap reserved for them. */
  private List<SourceChange> takePending(Predicate<SourceChange> matches) {
    List<PendingChange> taken = pending.stream().filter(one -> matches.test(one.change)).toList();
    pending.removeIf(one -> matches.test(one.change));
    taken.forEach(one -> registry.reserve(-one.newDevices));
    return taken.stream().map(PendingChange::change).toList();
  }

  /**
   * The device of a commanded source. The job may apply a change a slot sooner or later than the
   * gateway, so an unknown source gets a temporary device, which lasts until {@code expirySlot}.
   */
  Device commanded(String id, long expirySlot) {
    if (!has(id)) {
      putOrWarn(
          Stream.concat(pending.stream().map(PendingChange::change), refused.stream())
              .filter(CellDevices::isPut)
              .flatMap(change -> change.group().find(id).stream())
              .findFirst()
              .orElseGet(() -> new Source(cell, id, Cost.AGE, Source.UNSTATED)));
      expiryOfTemporary.put(id, expirySlot);
    }
    expiryOfTemporary.replace(id, expirySlot);
    return requireNonNull(devices.get(id));
  }

  void moveToEndOfLine(Device device) {
    devices.remove(device.id());
    devices.put(device.id(), device);
  }

  /** The next eligible devices in round-robin order. The last one may overdraw the budget. */
  List<Device> nextInLine(long budget, Predicate<Device> eligible) {
    List<Device> next = new ArrayList<>();
    long left = budget;
    for (var line = devices.values().iterator(); left > 0 && line.hasNext(); ) {
      Device device = line.next();
      if (!expiryOfTemporary.containsKey(device.id()) && eligible.test(device)) {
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

  private static boolean isPut(SourceChange change) {
    return change.kind() == SourceChange.Kind.PUT;
  }

  private void apply(SourceChange change, List<Device> removed) {
    switch (change.kind()) {
      case PUT -> change.group().sources().forEach(this::putOrWarn);
      case REMOVE -> change.group().sources().forEach(source -> remove(source.id(), removed));
      case REMOVE_CELL -> List.copyOf(devices.keySet()).forEach(id -> remove(id, removed));
    }
  }

  private void put(Source source) {
    expiryOfTemporary.remove(source.id());
    registry.update(devices.computeIfAbsent(source.id(), id -> registry.create(cell, id)), source);
  }

  private void putOrWarn(Source source) {
    try {
      put(source);
    } catch (BadInputException e) {
      LOG.warn("A source cannot be heard for now: {}", e.reason());
    }
  }

  private void remove(String id, List<Device> removed) {
    expiryOfTemporary.remove(id);
    Device device = devices.remove(id);
    if (device != null) {
      registry.remove(device);
      removed.add(device);
    }
  }
}
