package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import java.util.List;
import java.util.stream.IntStream;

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

  /**
   * Returns the positions in {@code cell} of the sources whose cost is unbounded under "random".
   */
  static int[] underRandomPolicy(Fleet cell, int delay) {
    // The criterion does not allow for sizes, minimum intervals or sources that push.
    if (cell.hasPollRules()) {
      return new int[0];
    }
    List<Source> sources = cell.sources();
    int budget = cell.settings().budget();
    int wait = Math.min(delay, cell.settings().pollTimeout() - 1);
    double idle = sources.size() - (double) budget * wait;
    double chance = budget / Math.max(idle, budget);
    return IntStream.range(0, sources.size())
        .filter(i -> whenPolledAtRandom(sources.get(i), chance, wait))
        .toArray();
  }
}
