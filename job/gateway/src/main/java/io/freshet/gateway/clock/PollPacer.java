package io.freshet.gateway.clock;

import io.freshet.gateway.transport.Device;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides when within its slot each poll of a batch is sent: once its {@code minInterval} is over,
 * and with {@code --spread} at even gaps.
 */
final class PollPacer {
  record QueuedPoll(Device device, long slot, long queuedNanos) {}

  /** Gaps between spread polls are 5% shorter than even, to catch up after a late command. */
  private static final double GAP_FACTOR = 0.95;

  private final ClockSettings settings;
  private final MinIntervals intervals;
  private final long slotNanos;
  private final Map<Device, QueuedPoll> queue = new LinkedHashMap<>();
  private long gapEndNanos = Long.MIN_VALUE;

  PollPacer(ClockSettings settings, MinIntervals intervals) {
    this.settings = settings;
    this.intervals = intervals;
    this.slotNanos = settings.timing().slotLength().toNanos();
  }

  /** Whether a device's {@code push} and {@code minInterval} let it be polled in a slot. */
  boolean allows(Device device, long slot, long slotEndNanos, boolean commanded) {
    return (device.rules().minInterval() == 1 || !isQueued(device))
        && intervals.allows(device, slot, slotEndNanos, commanded);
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
      first = Math.min(first, intervals.earliestNanos(queued.next()));
    }
    return Math.max(first, gapEndNanos);
  }

  /** Takes the polls to send now. A poll that has waited for over two fixed slots is dropped. */
  List<QueuedPoll> takeDue(long now) {
    List<QueuedPoll> due = new ArrayList<>();
    for (var queued = queue.values().iterator(); now >= gapEndNanos && queued.hasNext(); ) {
      QueuedPoll poll = queued.next();
      if (!settings.timing().lockStep() && now - poll.queuedNanos > 2 * slotNanos) {
        queued.remove();
      } else if (intervals.earliestNanos(poll.device) <= now) {
        queued.remove();
        due.add(poll);
        intervals.onPollSent(poll.device, poll.slot, now);
        if (settings.timing().spread()) {
          int budget = Math.max(1, settings.budget());
          long gapNanos = (long) (GAP_FACTOR * slotNanos * poll.device.rules().size() / budget);
          gapEndNanos = Math.max(gapEndNanos, now - MinIntervals.JITTER_NANOS) + gapNanos;
        }
      }
    }
    return due;
  }

  void forget(Device device) {
    intervals.forget(device);
    queue.remove(device);
  }

  void dropQueued() {
    queue.clear();
  }
}
