package io.freshet.gateway.clock;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.Command;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commanded polls that wait for a bus, and the choice of the next poll to go on the line. */
final class BusQueue {
  /** The queue counts as backed up once a poll has waited for a slot, and at least this long. */
  private static final long SHORTEST_BACKLOG_NANOS = Duration.ofMillis(100).toNanos();

  /** How often polls that must wait although the line is free are looked at again. */
  private static final long RECHECK_NANOS = Duration.ofMillis(5).toNanos();

  /** The gateway's own choice passes over a device that has missed this many polls in a row. */
  private static final int MISSES_TO_BACK_OFF = 2;

  /** After such a device misses again, none of them is chosen for this many times as long. */
  private static final int BACK_OFF_FACTOR = 19;

  /** {@code commandSlot} is {@link #OWN_CHOICE} for a poll that the job did not command. */
  private record Poll(Device device, long commandSlot, long sinceNanos) {}

  private static final long OWN_CHOICE = Long.MAX_VALUE;

  final MinIntervals intervals;
  private final CellDevices devices;
  private final Transport transport;
  private final int pollTimeout;
  private final long slotNanos;
  private final Map<Device, Poll> waiting = new LinkedHashMap<>();
  private final Map<Device, Integer> missesInARow = new HashMap<>();
  private @Nullable Poll onLine;
  private long backOffEndNanos = Long.MIN_VALUE;
  private long checkedNanos;

  BusQueue(CellDevices devices, ClockSettings settings, Transport transport) {
    this.devices = devices;
    this.transport = transport;
    this.intervals = new MinIntervals(settings.timing());
    this.pollTimeout = settings.fleet().pollTimeout();
    this.slotNanos = settings.timing().slotLength().toNanos();
  }

  /**
   * Queues a command's polls. Returns false if one is left out for its {@code minInterval}, which
   * the job cannot know of after a poll that the gateway chose itself.
   */
  boolean add(Command command, long slot, long now) {
    boolean isComplete = true;
    for (Command.Poll poll : command.polls()) {
      Device device = devices.commanded(poll.source(), slot + pollTimeout);
      // A poll that has gone out since the tick does for this one too.
      if (!intervals.wasPolledSince(device, command.slot())) {
        if (mayGoSoon(device, slot, now)) {
          waiting.put(device, new Poll(device, command.slot(), now));
        } else {
          isComplete = false;
        }
      }
    }
    return isComplete;
  }

  /**
   * Whether a tick for this slot would come too soon: the line has enough to do, or the job would
   * time out a poll whose outcome is still to come.
   */
  boolean isBackedUp(long slot, long now) {
    long longAgo = now - Math.max(slotNanos, SHORTEST_BACKLOG_NANOS);
    return waiting.values().stream()
            .anyMatch(poll -> poll.sinceNanos < longAgo && isReady(poll.device, now))
        || Stream.concat(waiting.values().stream(), Stream.ofNullable(onLine))
            .anyMatch(poll -> poll.commandSlot <= slot - pollTimeout);
  }

  /**
   * Puts the first commanded poll that is ready on the free line, and returns its device.
   *
   * @param mayChoose whether to take the next device in round-robin order if there is no such poll
   */
  @Nullable Device startNext(long slot, long now, boolean mayChoose) {
    checkedNanos = now;
    // A source may have been changed to push, or to a long minInterval, while its poll waited.
    waiting.keySet().removeIf(device -> !mayGoSoon(device, slot, now));
    Optional<Device> next =
        waiting.keySet().stream().filter(device -> isReady(device, now)).findFirst();
    if (next.isEmpty() && mayChoose) {
      boolean mayRetry = now >= backOffEndNanos || areAllFailing();
      next =
          devices
              .nextInLine(
                  1, device -> (mayRetry || !isFailing(device)) && isFree(device, slot, now))
              .stream()
              .findFirst();
    }
    next.ifPresent(
        device -> {
          Poll commanded = waiting.remove(device);
          onLine = new Poll(device, commanded == null ? OWN_CHOICE : commanded.commandSlot, now);
          intervals.onPollSent(device, slot, now);
          devices.moveToEndOfLine(device);
        });
    return next.orElse(null);
  }

  private boolean mayGoSoon(Device device, long slot, long now) {
    return intervals.allows(device, slot, now + 2 * slotNanos, /* commanded= */ true);
  }

  private boolean isReady(Device device, long now) {
    return intervals.earliestNanos(device) <= now && transport.isReadyFor(device);
  }

  private boolean isFailing(Device device) {
    return missesInARow.getOrDefault(device, 0) >= MISSES_TO_BACK_OFF;
  }

  /** If so, the line itself is the likely cause, and a miss keeps no other device waiting. */
  private boolean areAllFailing() {
    return devices.all().stream().allMatch(device -> device.rules().push() || isFailing(device));
  }

  private boolean isFree(Device device, long slot, long now) {
    return !intervals.wasPolledSince(device, slot)
        && intervals.allows(device, slot, now + 1, /* commanded= */ false)
        && transport.isReadyFor(device);
  }

  /** Frees the line, and returns the device whose poll has held it. */
  Device endPoll(boolean answered, long now) {
    Poll poll = requireNonNull(onLine);
    onLine = null;
    if (answered && areAllFailing()) {
      missesInARow.clear();
    } else if (answered || !devices.has(poll.device.id())) {
      missesInARow.remove(poll.device);
    } else if (missesInARow.merge(poll.device, 1, Integer::sum) >= MISSES_TO_BACK_OFF) {
      backOffEndNanos = now + BACK_OFF_FACTOR * (now - poll.sinceNanos);
    }
    return poll.device;
  }

  /** When to try {@link #startNext} again, if the gateway may choose from the given time on. */
  long nextChanceNanos(long mayChooseNanos) {
    long recheck = waiting.isEmpty() ? Long.MAX_VALUE : checkedNanos + RECHECK_NANOS;
    return mayChooseNanos > checkedNanos ? Math.min(recheck, mayChooseNanos) : recheck;
  }

  boolean isBusy() {
    return onLine != null;
  }

  boolean isOnLine(Device device) {
    return onLine != null && onLine.device.equals(device);
  }

  long busySinceNanos() {
    return requireNonNull(onLine).sinceNanos;
  }

  boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  /** Drops the waiting polls, and returns their devices. */
  List<Device> clear() {
    List<Device> dropped = List.copyOf(waiting.keySet());
    waiting.clear();
    return dropped;
  }

  /** Forgets a removed device. A poll of it that is on the line still runs to its end. */
  void forget(Device device) {
    waiting.remove(device);
    missesInARow.remove(device);
    intervals.forget(device);
  }
}
