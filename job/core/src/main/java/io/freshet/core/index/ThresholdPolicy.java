package io.freshet.core.index;

import io.freshet.core.fleet.Limits;

/**
 * A policy for a single source: poll in every slot in which its age is at least a threshold.
 *
 * @param age the threshold, or {@link #NEVER}
 * @param meanCost the long-run cost per slot, without the charges for polls
 * @param pollRate the fraction of slots that have a poll
 */
public record ThresholdPolicy(long age, double meanCost, double pollRate) {
  /** A threshold above every possible age, for a source that is never polled. */
  public static final long NEVER = Limits.SLOT + 1;

  public boolean polls() {
    return age != NEVER;
  }

  /** The long-run cost per slot, including the charges for polls. */
  public double totalCost(double charge) {
    return meanCost + charge * pollRate;
  }
}
