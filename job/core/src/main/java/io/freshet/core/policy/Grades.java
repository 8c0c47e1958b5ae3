package io.freshet.core.policy;

import io.freshet.core.cost.Shape;

/**
 * The few delivery probabilities that a learned one is rounded to before it goes into an index.
 * Costs that remember their work by {@code p} can then do so. The grades are even in {@code
 * sqrt(p)}, which is how a source's share of the polls depends on it.
 */
final class Grades {
  /** Stands for the stated {@code p}, unrounded. */
  static final byte STATED = 0;

  private static final int BEST = 32;
  private static final int WORST = 4;

  private Grades() {}

  /** The nearest grade at which the cost's index is finite, with room to spare. */
  static byte of(double p, Shape shape) {
    double least = shape.leastP();
    double safe = least + Math.min(0.5 * least, 0.15 * (1 - least));
    double grade = Math.max(Math.rint(BEST * Math.sqrt(p)), Math.ceil(BEST * Math.sqrt(safe)));
    return (byte) Math.max(WORST, grade);
  }

  static double p(byte grade) {
    return grade * grade / (double) (BEST * BEST);
  }
}
