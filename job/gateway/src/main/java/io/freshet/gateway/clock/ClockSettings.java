package io.freshet.gateway.clock;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.Tick;

/**
 * The settings that the clocks of all of a gateway's cells share.
 *
 * @param tickBudget the budget to put in ticks, or {@link Tick#UNSAID} to use the fleet's
 * @param slotsToRun after how many slots the gateway ends
 */
public record ClockSettings(
    FleetSettings fleet, SlotTiming timing, int tickBudget, long slotsToRun) {
  int budget() {
    return tickBudget == Tick.UNSAID ? fleet.budget() : tickBudget;
  }
}
