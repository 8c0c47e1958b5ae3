package io.freshet.core.fleet;

import io.freshet.core.device.DeviceKinds;
import io.freshet.core.text.SlotLength;
import java.io.Serializable;

/**
 * The settings that apply to every cell of a fleet.
 *
 * @param budget the units available in a slot, unless a tick says otherwise; a poll takes its
 *     source's size
 * @param pollTimeout slots after which an unanswered poll is a miss
 * @param metricsEvery slots between metrics, or {@link #BY_SIZE}
 */
public record FleetSettings(
    int budget,
    String policy,
    int pollTimeout,
    long metricsEvery,
    SlotLength slotLength,
    DeviceKinds devices)
    implements Serializable {
  public static final long BY_SIZE = 0;
  public static final FleetSettings DEFAULTS = new FleetSettings(1, "adaptive", 8, BY_SIZE);

  /**
   * If the slot length is known, small cells report at least this often, to keep {@code status}
   * current.
   */
  private static final long LONGEST_METRICS_INTERVAL_NANOS = 10_000_000_000L;

  public FleetSettings(int budget, String policy, int pollTimeout, long metricsEvery) {
    this(budget, policy, pollTimeout, metricsEvery, SlotLength.UNSTATED, DeviceKinds.BUILT_IN);
  }

  /** The slots between metrics reports. A report visits every source, so large cells get fewer. */
  public long metricsInterval(long sources) {
    if (metricsEvery != BY_SIZE) {
      return metricsEvery;
    }
    if (sources > 20_000) {
      return 10_000;
    }
    long bySize = sources <= 200 ? 100 : 1000;
    return slotLength.isStated()
        ? Math.min(bySize, Math.max(1, LONGEST_METRICS_INTERVAL_NANOS / slotLength.nanos()))
        : bySize;
  }

  public FleetSettings withBudget(int newBudget) {
    return new FleetSettings(newBudget, policy, pollTimeout, metricsEvery, slotLength, devices);
  }

  public FleetSettings withPolicy(String newPolicy) {
    return new FleetSettings(budget, newPolicy, pollTimeout, metricsEvery, slotLength, devices);
  }

  FleetSettings with(SlotLength length) {
    return new FleetSettings(budget, policy, pollTimeout, metricsEvery, length, devices);
  }
}
