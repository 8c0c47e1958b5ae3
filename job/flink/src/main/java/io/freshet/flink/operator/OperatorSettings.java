package io.freshet.flink.operator;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.MessageTolerance;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the operators need to know, apart from the sources themselves.
 *
 * @param shards into how many shards a new cell is split
 * @param liveSince for an audit, the timestamp at which the recorded job began; else {@link #NOW}
 * @param severalPartitions whether the ticks topic has more than one
 * @param state the folder that was given as {@code --state}
 */
public record OperatorSettings(
    FleetSettings settings,
    MessageTolerance tolerance,
    int shards,
    long liveSince,
    boolean severalPartitions,
    @Nullable String state)
    implements Serializable {
  public static final long NOW = Long.MAX_VALUE;

  /** For a job with no Kafka and no state folder. */
  public OperatorSettings(
      FleetSettings settings, MessageTolerance tolerance, int shards, long liveSince) {
    this(settings, tolerance, shards, liveSince, false, null);
  }

  /** Whether grace runs by the messages' timestamps, and not by the clock. */
  boolean usesRecordedTime() {
    return liveSince != NOW;
  }
}
