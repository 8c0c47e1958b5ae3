package io.freshet.gateway.clock;

import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Remembers each device's last poll, to keep to its {@code minInterval}. That holds by the clock as
 * well as in slots, since one poll may be late in its slot and the next early.
 */
final class MinIntervals {
  /** A poll that is at most this late counts as on time, so that timer jitter does not add up. */
  static final long JITTER_NANOS = Duration.ofMillis(2).toNanos();

  /** A longer minInterval is not waited out after a restart: daily restarts would starve it. */
  private static final long MAX_WAIT_AFTER_RESTART_NANOS = Duration.ofMinutes(5).toNanos();

  /** For that limit, slots that are shorter or of unknown length are taken to last this long. */
  private static final long MIN_SLOT_NANOS = Duration.ofMillis(100).toNanos();

  /** After a restart a device's last poll is unknown, and is {@code assumed} to be just now. */
  private record LastPoll(long slot, long nanos, boolean assumed) {}

  private final long slotNanos;
  private final Map<Device, LastPoll> lastPolls = new HashMap<>();

  MinIntervals(SlotTiming timing) {
    this.slotNanos = timing.slotLength().toNanos();
  }

  /** Whether {@code push} and {@code minInterval} allow a poll in a slot, before a given time. */
  boolean allows(Device device, long slot, long beforeNanos, boolean commanded) {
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
    return interval == 1 || (slot - last.slot >= interval && earliestNanos(device) < beforeNanos);
  }

  /** When the device's {@code minInterval} since its last poll is over. */
  long earliestNanos(Device device) {
    LastPoll last = lastPolls.get(device);
    int interval = device.rules().minInterval();
    return last == null || interval == 1
        ? Long.MIN_VALUE
        : last.nanos + (long) Math.min((double) interval * slotNanos, Long.MAX_VALUE / 2.0);
  }

  boolean wasPolledSince(Device device, long slot) {
    LastPoll last = lastPolls.get(device);
    return last != null && last.slot >= slot;
  }

  void onPollSent(Device device, long slot, long now) {
    long earliest = earliestNanos(device);
    lastPolls.put(
        device, new LastPoll(slot, earliest >= now - JITTER_NANOS ? earliest : now, false));
  }

  /** Counts the polls sent during a stall as sent at its end. Returns their units of budget. */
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
  }
}
