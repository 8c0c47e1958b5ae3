package io.freshet.flink.operator;

import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.SourceChange;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells when a task is behind. The grace time is for a gateway that falls short, and must not run
 * out while the job has yet to read what was sent.
 */
final class BacklogDetector {
  /** After a stall, or while old messages still pour in, deadlines wait for this much quiet. */
  static final long QUIET_MILLIS = 500;

  /** When a message came by the wall clock, and its timestamp in Kafka. */
  private record Read(long readMillis, long sentMillis) {}

  private final long graceMillis;

  /** The oldest message of each kind that was read of late. Partitions are read side by side. */
  private final Map<Class<?>, Read> oldest = new HashMap<>();

  private long lastStallMillis;

  BacklogDetector(long graceMillis) {
    this.graceMillis = graceMillis;
  }

  void onMessage(ParsedMessage message, long now) {
    Read before = oldest.get(message.input().getClass());
    long sent = message.origin().timestamp();
    if (!(message.input() instanceof SourceChange)
        && (before == null
            || sent <= before.sentMillis
            || now - before.readMillis > QUIET_MILLIS / 5)) {
      oldest.put(message.input().getClass(), new Read(now, sent));
    }
  }

  void onWork(long began, long ended) {
    lastStallMillis = ended - began > QUIET_MILLIS / 10 ? ended : lastStallMillis;
  }

  /** Whether the task was held up just now, by its own work or so that its timer is late. */
  boolean wasStalled(long timerDue, long now) {
    return now - timerDue > QUIET_MILLIS || now - lastStallMillis < QUIET_MILLIS;
  }

  /** Whether messages from well before a tick are still coming in. */
  boolean isReadingBefore(long tickTime, long now) {
    return oldest.values().stream()
        .anyMatch(
            read ->
                now - read.readMillis < QUIET_MILLIS && read.sentMillis + graceMillis < tickTime);
  }
}
