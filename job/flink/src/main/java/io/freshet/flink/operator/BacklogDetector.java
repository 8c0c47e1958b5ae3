package io.freshet.flink.operator;

import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.SourceChange;
import java.util.HashMap;
import java.util.Map;

/**
 * Detects that a task lags in reading Kafka. A tick waits for its receipts only for the grace time,
 * which is meant for messages that were never sent, and must not expire on ones still unread.
 */
final class BacklogDetector {
  /** How long a tick's timeout is postponed after the task stalls or reads old messages. */
  static final long QUIET_MILLIS = 500;

  /** When a message was read, by the job's clock, and its timestamp in Kafka. */
  private record Read(long readMillis, long sentMillis) {}

  private final long graceMillis;

  /**
   * For each type of message, the recent read with the earliest Kafka timestamp. Keeping the
   * earliest stops a partition that is up to date from hiding one that lags.
   */
  private final Map<Class<?>, Read> oldest = new HashMap<>();

  private long lastStallMillis;

  BacklogDetector(long graceMillis) {
    this.graceMillis = graceMillis;
  }

  void onMessage(ParsedMessage message, long nowMillis) {
    Read before = oldest.get(message.input().getClass());
    long sent = message.origin().timestamp();
    if (!(message.input() instanceof SourceChange)
        && (before == null
            || sent <= before.sentMillis
            || nowMillis - before.readMillis > QUIET_MILLIS / 5)) {
      oldest.put(message.input().getClass(), new Read(nowMillis, sent));
    }
  }

  void onWork(long beganMillis, long endedMillis) {
    lastStallMillis = endedMillis - beganMillis > QUIET_MILLIS / 10 ? endedMillis : lastStallMillis;
  }

  /** Whether the task has just stalled: a batch of messages took long, or the timer is late. */
  boolean wasStalled(long timerDueMillis, long nowMillis) {
    return nowMillis - timerDueMillis > QUIET_MILLIS || nowMillis - lastStallMillis < QUIET_MILLIS;
  }

  /** Whether the task is still reading messages sent more than the grace time before a tick. */
  boolean isReadingBefore(long tickTimeMillis, long nowMillis) {
    return oldest.values().stream()
        .anyMatch(
            read ->
                nowMillis - read.readMillis < QUIET_MILLIS
                    && read.sentMillis + graceMillis < tickTimeMillis);
  }
}
