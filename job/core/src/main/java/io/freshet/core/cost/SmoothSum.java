package io.freshet.core.cost;

import java.util.function.DoubleUnaryOperator;

/**
 * Sums a smooth, non-negative function over a range of integers of any length, in a few hundred
 * evaluations.
 *
 * <p>It is adaptive Gauss quadrature, with the five-point rule of the discrete uniform measure (the
 * Gram polynomials) in place of Legendre's. That rule is exact for sums of polynomials up to degree
 * 9, so there is no gap between sum and integral to correct.
 */
final class SmoothSum {
  private static final int DIRECT = 12;
  private static final double TOLERANCE = 1e-12;

  private SmoothSum() {}

  /** The sum from {@code first >= 1} through {@code last}, in panels that double in length. */
  static double of(DoubleUnaryOperator f, long first, long last) {
    double[] rough = new double[Long.SIZE];
    double scale = 0;
    int panel = 0;
    for (long from = first; from <= last; from = 2 * from + DIRECT) {
      rough[panel] = rule(f, from, Math.min(last, 2 * from + DIRECT - 1));
      scale += rough[panel++];
    }
    double sum = 0;
    panel = 0;
    for (long from = first; from <= last; from = 2 * from + DIRECT) {
      sum += refine(f, from, Math.min(last, 2 * from + DIRECT - 1), rough[panel++], scale);
    }
    return sum;
  }

  private static double refine(
      DoubleUnaryOperator f, long from, long to, double whole, double scale) {
    if (to - from < DIRECT) {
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
    if (n <= DIRECT) {
      double sum = 0;
      for (long x = from; x <= to; x++) {
        sum += f.applyAsDouble((double) x);
      }
      return sum;
    }
    double b1 = recurrence(1, n);
    double b2 = recurrence(2, n);
    double b3 = recurrence(3, n);
    double b4 = recurrence(4, n);
    // The nodes are 0 and the square roots of these two; the weights match moments 0, 2 and 4.
    double half = (b1 + b2 + b3 + b4) / 2;
    double spread = Math.sqrt(half * half - (b1 * b3 + b1 * b4 + b2 * b4));
    double near = half - spread;
    double far = half + spread;
    double nearWeight = b1 * (far - b1 - b2) / (near * (far - near));
    double farWeight = b1 * (b1 + b2 - near) / (far * (far - near));
    double centre = from + (n - 1) / 2;
    return n
        * ((1 - nearWeight - farWeight) * f.applyAsDouble(centre)
            + nearWeight * meanAround(f, centre, Math.sqrt(near))
            + farWeight * meanAround(f, centre, Math.sqrt(far)));
  }

  private static double meanAround(DoubleUnaryOperator f, double centre, double offset) {
    return (f.applyAsDouble(centre - offset) + f.applyAsDouble(centre + offset)) / 2;
  }

  private static double recurrence(int j, double n) {
    return j * j * (n * n - j * j) / (4.0 * (4 * j * j - 1));
  }
}
