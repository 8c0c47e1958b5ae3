package io.freshet.gateway.mqtt;

import io.freshet.gateway.transport.Transport.Stall;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongSupplier;

/**
 * Notices when the network path to the broker stalls. TCP would go on accepting polls, and deliver
 * them in one burst afterwards. So each batch of polls is followed by a probe that the broker must
 * confirm, and polling pauses while a confirmation is overdue.
 */
final class StallDetector {
  private static final long MIN_TIMEOUT_NANOS = Duration.ofMillis(100).toNanos();
  private static final int ROUND_TRIPS_TO_WAIT = 3;

  private final LongSupplier nanoClock;

  /** When the first poll of each unconfirmed batch was sent. */
  private final Deque<Long> unconfirmed = new ArrayDeque<>();

  private long roundTripNanos;
  private Stall lastStall = Stall.NONE;

  StallDetector(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
  }

  synchronized void sent(long sentNanos) {
    unconfirmed.add(sentNanos);
  }

  /** Notes that the broker has read the batch sent at the given time, and all earlier ones. */
  synchronized void confirmed(long sentNanos) {
    if (unconfirmed.isEmpty() || unconfirmed.element() > sentNanos) {
      return;
    }
    if (isStalled()) {
      endStall();
    }
    unconfirmed.removeIf(time -> time <= sentNanos);
    // A moving average with capped samples: a slower path raises it, but one stall hardly does.
    long sampleNanos = Math.min(nanoClock.getAsLong() - sentNanos, 2 * timeoutNanos());
    roundTripNanos += (sampleNanos - roundTripNanos) / 8;
  }

  /** Records a stall that ends now, if any batch is unconfirmed, and forgets those batches. */
  synchronized void endStall() {
    if (!unconfirmed.isEmpty()) {
      lastStall = new Stall(unconfirmed.element(), nanoClock.getAsLong());
      unconfirmed.clear();
    }
  }

  /** Whether the oldest unconfirmed batch has waited for longer than the given time. */
  synchronized boolean hasWaited(Duration time) {
    return !unconfirmed.isEmpty() && nanoClock.getAsLong() - unconfirmed.element() > time.toNanos();
  }

  synchronized boolean isStalled() {
    return hasWaited(Duration.ofNanos(timeoutNanos()));
  }

  synchronized Stall lastStall() {
    return lastStall;
  }

  private long timeoutNanos() {
    return Math.max(MIN_TIMEOUT_NANOS, ROUND_TRIPS_TO_WAIT * roundTripNanos);
  }
}
