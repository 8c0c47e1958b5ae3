package io.freshet.gateway.mqtt;

import java.time.Duration;

/**
 * How long to wait before connecting again.
 *
 * <p>An MQTT 3.1.1 broker gives no reason when it disconnects a client. If it keeps accepting new
 * connections and then dropping them, it is doing so on purpose, and the waits grow.
 */
final class ReconnectBackoff {
  private static final Duration RETRY = Duration.ofMillis(500);
  private static final int DROPS_TO_SUSPECT = 3;

  /** A connection that lasts this long resets the count of drops. It exceeds every backoff. */
  private static final Duration STABLE_CONNECTION = Duration.ofMinutes(1);

  private final long maxWaitSeconds;
  private int dropsInARow;

  /** Two clients with the same id disconnect each other, so a user-chosen id gets longer waits. */
  ReconnectBackoff(boolean clientIdMayBeShared) {
    this.maxWaitSeconds = clientIdMayBeShared ? 30 : 4;
  }

  Duration afterFailedAttempt() {
    dropsInARow = 0;
    return RETRY;
  }

  Duration afterDrop(Duration lasted, boolean byBroker) {
    dropsInARow = !byBroker ? 0 : lasted.compareTo(STABLE_CONNECTION) > 0 ? 1 : dropsInARow + 1;
    long seconds = isDroppedOnPurpose() ? 1L << Math.min(10, dropsInARow - DROPS_TO_SUSPECT) : 0;
    return Duration.ofSeconds(Math.min(maxWaitSeconds, seconds));
  }

  boolean isDroppedOnPurpose() {
    return dropsInARow >= DROPS_TO_SUSPECT;
  }
}
