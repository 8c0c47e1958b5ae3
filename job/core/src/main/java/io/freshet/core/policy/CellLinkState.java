package io.freshet.core.policy;

/**
 * What is known of a cell's link as a whole. Every shard is told the same.
 *
 * @param fleetRound the slots that it takes to poll every source once
 * @param quietSince the first slot of the polls that have all gone unanswered
 * @param excusedBefore a poll before this slot met a silent link, so its miss says nothing
 * @param down whether the silence is known to be the link's, and not that of a few devices
 */
public record CellLinkState(double fleetRound, long quietSince, long excusedBefore, boolean down) {
  /** A cell of one source, with nothing to excuse. */
  public static final CellLinkState ALONE = new CellLinkState(1, 0, 0, false);
}
