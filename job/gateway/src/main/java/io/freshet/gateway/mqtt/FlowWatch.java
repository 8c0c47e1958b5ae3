package io.freshet.gateway.mqtt;

import io.freshet.gateway.clock.GatewayIo;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Notices a path to the broker that has stalled. TCP would take polls all the while, and deliver
 * them in one burst when it flows again. So each batch of polls is followed by a probe, and no more
 * go out while one is overdue.
 */
final class FlowWatch {
  private static final long LEAST_PATIENCE = Duration.ofMillis(100).toNanos();
  private static final int ROUND_TRIPS = 3;

  /** When the first poll of each unconfirmed batch was sent. */
  private final Deque<Long> unconfirmed = new ArrayDeque<>();

  private long roundTrip;
  private GatewayIo.Stall lastStall = GatewayIo.Stall.NONE;

  synchronized void sent(long time) {
    unconfirmed.add(time);
  }

  /** The broker has read the batch that was sent at that time, and all before it. */
  synchronized void confirmed(long sentAt, long now) {
    if (unconfirmed.isEmpty() || unconfirmed.element() > sentAt) {
      return;
    }
    if (now - unconfirmed.element() > patience()) {
      restart(now);
    }
    unconfirmed.removeIf(time -> time <= sentAt);
    // A path that has become slower raises the patience step by step, and one stall does not.
    roundTrip += (Math.min(now - sentAt, 2 * patience()) - roundTrip) / 8;
  }

  /** What was unconfirmed has arrived by now, or never will. */
  synchronized void restart(long now) {
    if (!unconfirmed.isEmpty()) {
      lastStall = new GatewayIo.Stall(unconfirmed.element(), now);
      unconfirmed.clear();
    }
  }

  /** How long the oldest batch has waited. */
  synchronized Duration waited(long now) {
    return Duration.ofNanos(unconfirmed.isEmpty() ? 0 : now - unconfirmed.element());
  }

  synchronized boolean isFlowing(long now) {
    return waited(now).toNanos() <= patience();
  }

  synchronized GatewayIo.Stall lastStall() {
    return lastStall;
  }

  private long patience() {
    return Math.max(LEAST_PATIENCE, ROUND_TRIPS * roundTrip);
  }
}
