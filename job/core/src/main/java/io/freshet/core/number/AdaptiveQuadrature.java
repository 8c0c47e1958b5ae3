package io.freshet.core.number;

import java.util.function.DoubleUnaryOperator;

/**
 * Sums a smooth, non-negative function over a range of integers of any length, in a few hundred
 * evaluations. Ranges are halved until {@link GramQuadrature} gives the same sum for the halves.
 */
public final class AdaptiveQuadrature {
  private static final int DIRECT_TERMS = 12;
  private static final double TOLERANCE = 1e-12;

  private AdaptiveQuadrature() {}

  /** Sums {@code f} from {@code first >= 1} through {@code last}, in ranges of doubling length. */
  public static double of(DoubleUnaryOperator f, long first, long last) {
    double[] rough = new double[Long.SIZE];
    double scale = 0;
    int panel = 0;
    for (long from = first; from <= last; from = 2 * from + DIRECT_TERMS) {
      rough[panel] = rule(f, from, Math.min(last, 2 * from + DIRECT_TERMS - 1));
      scale += rough[panel++];
    }
    double sum = 0;
    panel = 0;
    for (long from = first; from <= last; from = 2 * from + DIRECT_TERMS) {
      sum += refine(f, from, Math.min(last, 2 * from + DIRECT_TERMS - 1), rough[panel++], scale);
    }
    return sum;
  }

  private static double refine(
      DoubleUnaryOperator f, long from, long to, double whole, double scale) {
    if (to - from < DIRECT_TERMS) {
      return whole;
    }
    long middle = from + (to - from) / 2;
    double left = rule(f, from, middle);
    double right = rule(f, middle + 1, to);
    double halves = left + right;
    double largest = Math.max(scale, halves);
    return Math.abs(halves - whole) > TOLERANCE * largest + Double.MIN_NORMAL
        ? refine(f, from, middle, left, largest) + refine(f, middle + 1, to, right, largest)
        : halves;
  }

  private static double rule(DoubleUnaryOperator f, long from, long to) {
    double n = to - from + 1.0;
    if (n <= DIRECT_TERMS) {
      double sum = 0;
      for (long x = from; x <= to; x++) {
        sum += f.applyAsDouble((double) x);
      }
      return sum;
    }
    GramQuadrature rule = GramQuadrature.of(n);
    double centre = from + (n - 1) / 2;
    return n
        * (rule.centreWeight() * f.applyAsDouble(centre)
            + rule.nearWeight() * meanAround(f, centre, rule.near())
            + rule.farWeight() * meanAround(f, centre, rule.far()));
  }

  private static double meanAround(DoubleUnaryOperator f, double centre, double offset) {
    return (f.applyAsDouble(centre - offset) + f.applyAsDouble(centre + offset)) / 2;
  }
}
