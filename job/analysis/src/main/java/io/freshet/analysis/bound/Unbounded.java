package io.freshet.analysis.bound;

import io.freshet.core.fleet.Source;

/**
 * Tells when a policy that ignores ages has no finite long-run cost. A run then still gives a
 * number, but one that grows with its length and never settles.
 */
public final class Unbounded {
  private Unbounded() {}

  /** Whether that is so of a source that is polled in each slot with a fixed chance. */
  public static boolean whenPolledAtRandom(Source source, double chance) {
    return !source.cost().shape().isBoundedAt(source.pOrOne() * chance);
  }
}
