package io.freshet.core.policy;

/**
 * What is known of a cell's link as a whole. Every shard gets the same value in a slot.
 *
 * @param fleetRound the slots that it takes to poll every source once
 * @param quietSince no poll of this slot or later has been answered
 * @param excusedBefore misses of polls before this slot are blamed on the link, not on their
 *     sources
 * @param down whether the whole link is known to be down, and not just a few devices
 * @param missRound the extra slots that it takes if each source whose last poll missed misses once
 *     more; 0 where a miss takes no more budget than an answer
 * @param budget the units that a slot has, before any debt
 */
public record CellLinkState(
    double fleetRound,
    long quietSince,
    long excusedBefore,
    boolean down,
    double missRound,
    int budget) {
  /** The neutral state: a working link, on which all sources can be polled in one slot. */
  public static final CellLinkState ALONE = new CellLinkState(1, 0, 0, false);

  /** The state of a link on which a miss takes no more budget than an answer. */
  public CellLinkState(double fleetRound, long quietSince, long excusedBefore, boolean down) {
    this(fleetRound, quietSince, excusedBefore, down, 0, 1);
  }

  /** A copy that knows how many more units the latest misses took than answers would have. */
  public CellLinkState withMisses(long excessUnits, int slotBudget) {
    return new CellLinkState(
        fleetRound, quietSince, excusedBefore, down, (double) excessUnits / slotBudget, slotBudget);
  }
}
