package io.freshet.core.index;

import io.freshet.core.fleet.Limits;

/**
 * The best rule for one source at some charge: poll from {@code age} on, until a delivery.
 *
 * @param age the threshold, or {@link #NEVER}
 * @param meanCost the long-run cost of age a slot, without the charges
 * @param pollRate the share of slots with a poll
 */
public record ThresholdPolicy(long age, double meanCost, double pollRate) {
  /** Later than any age that a source can have. */
  public static final long NEVER = Limits.SLOT + 1;

  public boolean polls() {
    return age != NEVER;
  }

  /** The long-run cost a slot with the charges. */
  public double totalCost(double charge) {
    return meanCost + charge * pollRate;
  }
}
