package io.freshet.gateway.clock;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.Tick;

/**
 * What every cell of a gateway goes by.
 *
 * @param tickBudget the budget to put in ticks, or {@link Tick#UNSAID}
 * @param slots how many slots to run
 */
public record Plan(FleetSettings settings, Timing timing, int tickBudget, long slots) {
  int budget() {
    return tickBudget == Tick.UNSAID ? settings.budget() : tickBudget;
  }
}
