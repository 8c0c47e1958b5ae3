package io.freshet.gateway.clock;

import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides when within its slot each poll is sent. It enforces a source's {@code minInterval} by the
 * clock as well as in slots, since one poll may be late in its slot and the next early. With {@code
 * --spread} it also leaves even gaps between polls.
 */
final class PollPacer {
  record QueuedPoll(Device device, long slot, long queuedNanos) {}

  /** When a device was last polled. After a restart, it is {@code assumed} to be just now. */
  private record LastPoll(long slot, long nanos, boolean assumed) {}

  /** A poll that is at most this late counts as on time, so that timer jitter does not add up. */
  private static final long JITTER_NANOS = Duration.ofMillis(2).toNanos();

  /**
   * With {@code --spread}, gaps between polls are 5% shorter than an even split of the slot, so
   * that the polls catch up after a late command.
   */
  private static final double GAP_FACTOR = 0.95;

  /**
   * A restart waits out a minInterval only up to this long, or a device that has a longer one might
   * never be polled under daily restarts.
   */
  private static final long MAX_WAIT_AFTER_RESTART_NANOS = Duration.ofMinutes(5).toNanos();

  /**
   * The slot length used to convert a minInterval to time for {@link
   * #MAX_WAIT_AFTER_RESTART_NANOS}, if the real length is shorter or unknown.
   */
  private static final long MIN_SLOT_NANOS = Duration.ofMillis(100).toNanos();

  private final ClockSettings settings;
  private final long slotNanos;
  private final Map<Device, LastPoll> lastPolls = new HashMap<>();
  private final Map<Device, QueuedPoll> queue = new LinkedHashMap<>();
  private long gapEndNanos = Long.MIN_VALUE;

  PollPacer(ClockSettings settings) {
    this.settings = settings;
    this.slotNanos = settings.timing().slotLength().toNanos();
  }

  /** Whether a device's {@code push} and {@code minInterval} let it be polled in a slot. */
  boolean allows(Device device, long slot, long slotEndNanos, boolean commanded) {
    LastPoll last = lastPolls.get(device);
    if (device.rules().push() || last == null) {
      return !device.rules().push();
    }
    int interval = device.rules().minInterval();
    double intervalNanos = (double) interval * Math.max(slotNanos, MIN_SLOT_NANOS);
    if (last.assumed && commanded && intervalNanos > MAX_WAIT_AFTER_RESTART_NANOS) {
      lastPolls.remove(device);
      return true;
    }
    return interval == 1
        || (!isQueued(device)
            && slot - last.slot >= interval
            && earliestNanos(device) < slotEndNanos);
  }

  /** When the device's {@code minInterval} since its last poll is over. */
  private long earliestNanos(Device device) {
    LastPoll last = lastPolls.get(device);
    int interval = device.rules().minInterval();
    return last == null || interval == 1
        ? Long.MIN_VALUE
        : last.nanos + (long) Math.min((double) interval * slotNanos, Long.MAX_VALUE / 2.0);
  }

  void queue(Device device, long slot, long now) {
    queue.put(device, new QueuedPoll(device, slot, now));
  }

  boolean isQueued(Device device) {
    return queue.containsKey(device);
  }

  /** When the next queued poll can be sent, or {@code Long.MAX_VALUE} if none is queued. */
  long deadlineNanos() {
    long first = Long.MAX_VALUE;
    for (var queued = queue.keySet().iterator(); first > gapEndNanos && queued.hasNext(); ) {
      first = Math.min(first, earliestNanos(queued.next()));
    }
    return Math.max(first, gapEndNanos);
  }

  /** Removes and returns the polls due now. Drops any queued for over two fixed-length slots. */
  List<QueuedPoll> takeDue(long now) {
    List<QueuedPoll> due = new ArrayList<>();
    for (var queued = queue.values().iterator(); now >= gapEndNanos && queued.hasNext(); ) {
      QueuedPoll poll = queued.next();
      long earliest = earliestNanos(poll.device);
      if (!settings.timing().lockStep() && now - poll.queuedNanos > 2 * slotNanos) {
        queued.remove();
      } else if (earliest <= now) {
        queued.remove();
        due.add(poll);
        long sentNanos = earliest >= now - JITTER_NANOS ? earliest : now;
        lastPolls.put(poll.device, new LastPoll(poll.slot, sentNanos, false));
        if (settings.timing().spread()) {
          int budget = Math.max(1, settings.budget());
          long gapNanos = (long) (GAP_FACTOR * slotNanos * poll.device.rules().size() / budget);
          gapEndNanos = Math.max(gapEndNanos, now - JITTER_NANOS) + gapNanos;
        }
      }
    }
    return due;
  }

  /** Treats polls sent during a network stall as sent at its end. Returns the budget they used. */
  long redatePollsHeldBy(Transport.Stall stall) {
    long units = 0;
    for (Map.Entry<Device, LastPoll> poll : lastPolls.entrySet()) {
      LastPoll last = poll.getValue();
      if (!last.assumed
          && last.nanos + JITTER_NANOS >= stall.fromNanos()
          && last.nanos < stall.untilNanos()) {
        poll.setValue(new LastPoll(last.slot, stall.untilNanos(), false));
        units += poll.getKey().rules().size();
      }
    }
    return units;
  }

  void assumePolled(Device device, long firstSlot, long now) {
    lastPolls.put(device, new LastPoll(firstSlot - 1, now, true));
  }

  void forget(Device device) {
    lastPolls.remove(device);
    queue.remove(device);
  }

  void dropQueued() {
    queue.clear();
  }
}
