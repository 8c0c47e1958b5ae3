package io.freshet.core.policy;

/**
 * What is known of a cell's link as a whole. Every shard gets the same value in a slot.
 *
 * @param fleetRound the slots that it takes to poll every source once
 * @param quietSince no poll of this slot or later has been answered
 * @param excusedBefore misses of polls before this slot are blamed on the link, not on their
 *     sources
 * @param down whether the whole link is known to be down, and not just a few devices
 */
public record CellLinkState(double fleetRound, long quietSince, long excusedBefore, boolean down) {
  /** The neutral state: a working link, on which all sources can be polled in one slot. */
  public static final CellLinkState ALONE = new CellLinkState(1, 0, 0, false);
}
