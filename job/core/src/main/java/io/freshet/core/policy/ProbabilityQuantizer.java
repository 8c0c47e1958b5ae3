package io.freshet.core.policy;

import io.freshet.core.cost.UnweightedCost;

/**
 * Rounds a learned delivery probability to one of 62 grades, so that cost functions can cache their
 * index tables by {@code p}. The grades are evenly spaced in {@code sqrt(p)}, since that is how a
 * source's share of the polls depends on it.
 */
public final class ProbabilityQuantizer {
  /** A special grade, which means that the source's stated {@code p} is used unrounded. */
  public static final byte STATED = 0;

  private static final int BEST = 64;
  private static final int WORST = 3;

  private ProbabilityQuantizer() {}

  /** The nearest grade at which the cost's index is finite. */
  static byte of(double p, UnweightedCost shape) {
    double safe = Math.ceil(BEST * Math.sqrt(leastSafeP(shape)));
    return (byte) Math.max(WORST, Math.max(Math.rint(BEST * Math.sqrt(p)), safe));
  }

  /** The least {@code p} at which the cost's index is finite, with room to spare. */
  public static double leastSafeP(UnweightedCost shape) {
    double least = shape.leastP();
    return least + Math.min(0.5 * least, 0.15 * (1 - least));
  }

  static double p(byte grade) {
    return grade * grade / (double) (BEST * BEST);
  }
}
