package io.freshet.analysis.comparison;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;

/**
 * Tells when polling at random has no finite long-run cost. A run then still gives a number, but
 * one that grows with its length and never settles.
 */
public final class UnboundedCostCheck {
  private UnboundedCostCheck() {}

  /**
   * Whether that is so of a source that is drawn with a fixed chance in each slot, except in the
   * {@code wait} slots after a poll.
   */
  public static boolean whenPolledAtRandom(Source source, double chance, int wait) {
    double growth = source.cost().growth();
    // The factors by which the expected cost grows in a slot without a poll, and over one that
    // misses.
    double passedOver = (1 - chance) * growth;
    double missed =
        source.pOrOne() == 1 ? 0 : chance * (1 - source.pOrOne()) * Math.pow(growth, wait + 1);
    return growth > 1 && passedOver + missed >= 1 - 1e-12;
  }

  /** The same, for a source of a cell whose polls are drawn evenly and answered after a delay. */
  public static boolean underRandomPolicy(
      Source source, int cellSize, FleetSettings settings, int delay) {
    int wait = Math.min(delay, settings.pollTimeout() - 1);
    double idle = cellSize - (double) settings.budget() * wait;
    return whenPolledAtRandom(source, settings.budget() / Math.max(idle, settings.budget()), wait);
  }
}
