package io.freshet.core.schedule;

import io.freshet.core.message.Airtime;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.text.SlotLength;
import org.jspecify.annotations.Nullable;

/**
 * What every shard and the argmax window need to know about the slot that is being decided.
 *
 * @param serial numbers the cell's plans; unlike the slot, it keeps rising if the cell starts again
 * @param previousSlot the slot decided before; at the start, the one before {@code slot}
 * @param budget the slot's units of budget, less what earlier slots overspent
 * @param tickTimeMillis Kafka's timestamp of the tick
 * @param removesCell whether it only tells the shards to drop their state, and makes no command
 * @param counts present if metrics are due in this slot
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
   * The cell's own counters, in total and since the last report. The polls leave out those of this
   * slot, which are not chosen yet.
   */
  public record Counts(
      long slots,
      long polls,
      long intervalSlots,
      long intervalPolls,
      long graceTimeouts,
      SlotLength slotLength,
      Airtime airtime,
      Airtime intervalAirtime) {}
}
