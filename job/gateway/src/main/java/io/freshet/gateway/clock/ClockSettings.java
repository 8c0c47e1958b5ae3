package io.freshet.gateway.clock;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.Tick;
import java.time.Duration;

/**
 * The settings that the clocks of all of a gateway's cells share.
 *
 * @param tickBudget the budget to put in ticks, or {@link Tick#UNSAID} to use the fleet's
 * @param slotsToRun after how many slots the gateway ends
 */
public record ClockSettings(
    FleetSettings fleet, SlotTiming timing, int tickBudget, long slotsToRun) {
  /** The time that one slot number stands for, or zero in lock-step with no {@code slotLength}. */
  Duration clockSlotLength() {
    return timing.lockStep() ? fleet.slotLength().duration() : timing.slotLength();
  }

  /** How many whole slots passed after the last tick's slot, while no gateway was running. */
  public long slotsMissedIn(Duration sinceLastTick) {
    Duration length = clockSlotLength();
    return length.isZero() ? 0 : Math.max(0, sinceLastTick.dividedBy(length) - 1);
  }

  int budget() {
    return tickBudget == Tick.UNSAID ? fleet.budget() : tickBudget;
  }
}
