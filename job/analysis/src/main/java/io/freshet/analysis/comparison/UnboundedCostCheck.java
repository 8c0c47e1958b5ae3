package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Detects when random polling gives a source an infinite long-run cost. A simulation would still
 * report a number, but one that keeps growing with the length of the run.
 */
public final class UnboundedCostCheck {
  private UnboundedCostCheck() {}

  /**
   * Whether a source's cost is unbounded if it is polled with probability {@code chance} in each
   * slot, except in the {@code wait} slots after each poll.
   */
  public static boolean whenPolledAtRandom(Source source, double chance, int wait) {
    double growth = source.cost().growth();
    // Each term is a probability times the factor by which the cost grows: over a slot without a
    // poll, and over a poll that misses. The expected cost diverges if they sum to 1 or more.
    double passedOver = (1 - chance) * growth;
    double missed =
        source.pOrOne() == 1 ? 0 : chance * (1 - source.pOrOne()) * Math.pow(growth, wait + 1);
    return growth > 1 && passedOver + missed >= 1 - 1e-12;
  }

  /**
   * Returns the indexes in {@code cell} of the sources whose long-run cost is infinite under the
   * policy "random".
   */
  static int[] underRandomPolicy(Fleet cell, int delay) {
    // The formula for an infinite cost does not cover poll sizes, minimum intervals or pushing.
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
