package io.freshet.core.schedule;

import io.freshet.core.policy.CellLinkState;
import io.freshet.core.text.SlotLength;
import org.jspecify.annotations.Nullable;

/**
 * The deciding of one slot of a cell: what every shard and the window need to know of it.
 *
 * @param serial numbers the cell's rounds; unlike the slot, it never goes back
 * @param previousSlot the slot decided before; at the start, the one before {@code slot}
 * @param budget the units that the slot has left after any debt
 * @param tickTimeMillis Kafka's timestamp of the tick
 * @param removesCell whether it only tells the shards to drop their state, and makes no command
 * @param counts present if the round reports metrics
 */
public record SlotPlan(
    String cell,
    long serial,
    int shards,
    long slot,
    long previousSlot,
    int budget,
    CellLinkState link,
    long tickTimeMillis,
    boolean removesCell,
    @Nullable Counts counts) {
  /**
   * The metrics that belong to the cell and not to a source, in all and since the last report. The
   * polls leave out the round's own, which are not chosen yet.
   */
  public record Counts(
      long slots,
      long polls,
      long intervalSlots,
      long intervalPolls,
      long graceTimeouts,
      SlotLength slotLength) {}
}
