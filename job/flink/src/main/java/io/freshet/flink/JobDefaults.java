package io.freshet.flink;

import io.freshet.flink.wire.ShardKey;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;

/** The Flink settings that the job needs, and those that it prefers. */
public final class JobDefaults {
  /** These override the cluster's settings. Aligned checkpoints never cut through a slot. */
  private static final Map<String, String> FIXED =
      Map.of(
          "pipeline.max-parallelism",
          Integer.toString(ShardKey.KEY_GROUPS),
          "pipeline.generic-types",
          "false",
          // Stream records are immutable, so chained operators need not copy them.
          "pipeline.object-reuse",
          "true",
          "pipeline.auto-generate-uids",
          "false",
          "execution.runtime-mode",
          "STREAMING",
          "execution.checkpointing.mode",
          "EXACTLY_ONCE",
          "execution.checkpointing.unaligned.enabled",
          "false");

  /** The cluster's configuration, or {@code flink run -D}, overrides these. */
  private static final Map<String, String> PREFERRED =
      Map.of(
          // Flink's default buffers each record for up to 100 ms between two tasks.
          "execution.buffer-timeout.interval", "0 ms",
          "execution.checkpointing.interval", "10 s",
          "execution.checkpointing.min-pause", "1 s",
          "execution.checkpointing.tolerable-failed-checkpoints", "5",
          "execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION",
          "restart-strategy.type", "exponential-delay",
          "restart-strategy.exponential-delay.initial-backoff", "500 ms",
          "restart-strategy.exponential-delay.max-backoff", "3 s");

  private JobDefaults() {}

  /** The required settings, plus each preferred one that {@code given} does not already set. */
  public static Configuration toAdd(ReadableConfig given) {
    Map<String, String> settings = new HashMap<>(PREFERRED);
    settings.keySet().removeAll(given.toMap().keySet());
    settings.putAll(FIXED);
    return Configuration.fromMap(settings);
  }
}
