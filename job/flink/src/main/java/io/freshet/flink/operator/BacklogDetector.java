package io.freshet.flink.operator;

import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.SourceChange;
import java.util.HashMap;
import java.util.Map;

/**
 * Detects that a task is behind with its reading. The grace time is meant for a gateway that fails
 * to send a message, and must not run out only because the job has yet to read it.
 */
final class BacklogDetector {
  /**
   * After a stall, or while old messages are still being read, deadlines are put off by this long.
   */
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

  /**
   * Whether the task has just been stalled, as shown by a long piece of work or by a late timer.
   */
  boolean wasStalled(long timerDueMillis, long nowMillis) {
    return nowMillis - timerDueMillis > QUIET_MILLIS || nowMillis - lastStallMillis < QUIET_MILLIS;
  }

  /** Whether messages from well before a tick are still coming in. */
  boolean isReadingBefore(long tickTimeMillis, long nowMillis) {
    return oldest.values().stream()
        .anyMatch(
            read ->
                nowMillis - read.readMillis < QUIET_MILLIS
                    && read.sentMillis + graceMillis < tickTimeMillis);
  }
}
