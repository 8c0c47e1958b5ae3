package io.freshet.gateway.clock;

import io.freshet.gateway.device.Device;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Lets a cell's polls out in time. It keeps {@code minInterval} by the clock as well as in slots,
 * since one poll may be late in its slot and the next early. It also spreads the polls if asked to.
 */
final class Pacer {
  /** A poll that is due in a slot. */
  record Due(Device device, long slot, long since) {}

  /** The lateness of a timer, which must not add up from poll to poll. */
  private static final long SLACK = Duration.ofMillis(2).toNanos();

  /**
   * Spread polls go a little faster than the budget, so that they catch up after a late command.
   */
  private static final double SHARE_OF_GAP = 0.95;

  /**
   * A longer interval is not waited out after a restart, or daily restarts could starve a device.
   */
  private static final long LONGEST_BLIND_WAIT = Duration.ofMinutes(5).toNanos();

  private static final long LEAST_SLOT = Duration.ofMillis(100).toNanos();

  /**
   * A device's last poll. It is {@code assumed} if an earlier gateway may have made it unrecorded.
   */
  private record Last(long slot, long time, boolean assumed) {}

  private final Plan plan;
  private final long slotLength;
  private final Map<Device, Last> lastPolls = new HashMap<>();
  private final Map<Device, Due> waiting = new LinkedHashMap<>();
  private long nextFree = Long.MIN_VALUE;

  Pacer(Plan plan) {
    this.plan = plan;
    this.slotLength = plan.timing().slotLength().toNanos();
  }

  /** Whether the device's rules let it be polled in a slot, by the time that the slot ends. */
  boolean allows(Device device, long slot, long slotEnd, boolean commanded) {
    Last last = lastPolls.get(device);
    if (device.rules().push() || last == null) {
      return !device.rules().push();
    }
    int interval = device.rules().minInterval();
    if (last.assumed
        && commanded
        && (double) interval * Math.max(slotLength, LEAST_SLOT) > LONGEST_BLIND_WAIT) {
      lastPolls.remove(device);
      return true;
    }
    return interval == 1
        || (!waiting.containsKey(device)
            && slot - last.slot >= interval
            && restedAt(device) < slotEnd);
  }

  private long restedAt(Device device) {
    Last last = lastPolls.get(device);
    int interval = device.rules().minInterval();
    return last == null || interval == 1
        ? Long.MIN_VALUE
        : last.time + (long) Math.min((double) interval * slotLength, Long.MAX_VALUE / 2.0);
  }

  void add(Device device, long slot, long now) {
    waiting.put(device, new Due(device, slot, now));
  }

  boolean holds(Device device) {
    return waiting.containsKey(device);
  }

  /** When the next poll can go. */
  long deadline() {
    long first = Long.MAX_VALUE;
    for (Iterator<Device> line = waiting.keySet().iterator();
        first > nextFree && line.hasNext(); ) {
      first = Math.min(first, restedAt(line.next()));
    }
    return Math.max(first, nextFree);
  }

  /** Hands over the polls whose time has come. Those that a pause has left behind are dropped. */
  void release(long now, Consumer<Due> send) {
    for (Iterator<Due> line = waiting.values().iterator(); now >= nextFree && line.hasNext(); ) {
      Due due = line.next();
      long rested = restedAt(due.device);
      if (!plan.timing().lockStep() && now - due.since > 2 * slotLength) {
        line.remove();
      } else if (rested <= now) {
        line.remove();
        lastPolls.put(due.device, new Last(due.slot, rested >= now - SLACK ? rested : now, false));
        if (plan.timing().spread()) {
          nextFree =
              Math.max(nextFree, now - SLACK)
                  + (long)
                      (SHARE_OF_GAP
                          * slotLength
                          * due.device.rules().size()
                          / Math.max(1, plan.budget()));
        }
        send.accept(due);
      }
    }
  }

  /** Counts the polls that a stall held up as made at its end. Returns their units. */
  long restartAfter(GatewayIo.Stall stall) {
    long units = 0;
    for (Map.Entry<Device, Last> poll : lastPolls.entrySet()) {
      Last last = poll.getValue();
      if (!last.assumed && last.time + SLACK >= stall.from() && last.time < stall.until()) {
        poll.setValue(new Last(last.slot, stall.until(), false));
        units += poll.getKey().rules().size();
      }
    }
    return units;
  }

  /** Takes it that the device was polled just before a slot. */
  void assumePolled(Device device, long slot, long now) {
    lastPolls.put(device, new Last(slot - 1, now, true));
  }

  void forget(Device device) {
    lastPolls.remove(device);
    waiting.remove(device);
  }

  void dropWaiting() {
    waiting.clear();
  }
}
