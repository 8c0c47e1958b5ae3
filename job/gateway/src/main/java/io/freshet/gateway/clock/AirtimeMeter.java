package io.freshet.gateway.clock;

import io.freshet.core.fleet.Limits;
import io.freshet.core.text.Durations;
import io.freshet.core.text.UserText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Converts the time for which a poll held a bus to whole units of budget. */
final class AirtimeMeter {
  private static final Logger LOG = LoggerFactory.getLogger(AirtimeMeter.class);

  /** The operator is warned once the polls under half a unit outnumber the others by this many. */
  private static final int SHORT_POLLS_TO_WARN = 3;

  private final CellDevices devices;
  private final int budget;
  private final double unitNanos;

  /** What rounding has left out so far. It goes into the next size, so that the sum stays true. */
  private double remainder;

  private int shortPolls;
  private boolean hasWarned;

  AirtimeMeter(ClockSettings settings, CellDevices devices) {
    this.devices = devices;
    this.budget = Math.max(1, settings.budget());
    this.unitNanos = (double) settings.timing().slotLength().toNanos() / budget;
  }

  /** A poll takes at least one unit. */
  int unitsOf(long heldNanos) {
    double exact = heldNanos / unitNanos;
    int units = (int) Math.max(1, Math.min(Limits.AIRTIME, Math.round(exact + remainder)));
    remainder = Math.max(-0.5, Math.min(0.5, exact + remainder - units));
    shortPolls = Math.max(0, shortPolls + (exact < 0.5 ? 1 : -1));
    if (shortPolls >= SHORT_POLLS_TO_WARN && devices.all().size() > budget && !hasWarned) {
      hasWarned = true;
      LOG.warn(
          "A poll in cell {} takes about {}, but is charged a whole unit of budget, which is {}"
              + " (slotLength / budget). The line is therefore mostly idle; raise the budget, or"
              + " shorten slotLength, until a unit is a fraction of a poll",
          UserText.quoted(devices.cell),
          Durations.rounded(heldNanos / 1e9),
          Durations.rounded(unitNanos / 1e9));
    }
    return units;
  }
}
