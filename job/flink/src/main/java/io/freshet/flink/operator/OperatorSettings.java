package io.freshet.flink.operator;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.policy.PolicyFactory;
import java.io.Serializable;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * What the operators need to know, apart from the sources themselves.
 *
 * @param shards into how many shards a new cell is split
 * @param severalPartitions whether the ticks topic has more than one partition
 * @param recordedStartMillis under {@code replay --audit}, when the recorded job began; else null
 */
public record OperatorSettings(
    FleetSettings fleet,
    PolicyFactory policy,
    MessageTimingLimits tolerance,
    int shards,
    boolean severalPartitions,
    Clock clock,
    @Nullable Long recordedStartMillis)
    implements Serializable {
  /**
   * Whether this is {@code replay --audit}, which runs a recording through the job again to check
   * its commands. It sets no timers, and takes its time from the recorded messages.
   */
  boolean isAudit() {
    return recordedStartMillis != null;
  }
}
