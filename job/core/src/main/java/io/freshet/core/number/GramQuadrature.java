package io.freshet.core.number;

import java.util.function.DoubleFunction;

/**
 * A five-point Gauss quadrature for sums over integers instead of integrals. It is based on the
 * Gram polynomials, and sums any polynomial up to degree 9 exactly.
 *
 * @param near the distance of the two inner nodes from the centre; they share {@code nearWeight}
 */
public record GramQuadrature(double near, double nearWeight, double far, double farWeight) {
  /** Returns the nodes and weights that give the mean over {@code n} consecutive integers. */
  static GramQuadrature of(double n) {
    double b1 = recurrence(1, n);
    double b2 = recurrence(2, n);
    double b3 = recurrence(3, n);
    double b4 = recurrence(4, n);
    // The nodes are 0, ±sqrt(near) and ±sqrt(far). The weights match the moments 0, 2 and 4.
    double half = (b1 + b2 + b3 + b4) / 2;
    double spread = Math.sqrt(half * half - (b1 * b3 + b1 * b4 + b2 * b4));
    double near = half - spread;
    double far = half + spread;
    double nearWeight = b1 * (far - b1 - b2) / (near * (far - near));
    double farWeight = b1 * (b1 + b2 - near) / (far * (far - near));
    return new GramQuadrature(Math.sqrt(near), nearWeight, Math.sqrt(far), farWeight);
  }

  double centreWeight() {
    return 1 - nearWeight - farWeight;
  }

  /** Sums a smooth function over a range of integers. A short range is added term by term. */
  public static NumberWithError sum(DoubleFunction<NumberWithError> f, long from, long to) {
    double n = (double) (to - from + 1);
    if (n <= 6) {
      NumberWithError sum = NumberWithError.ZERO;
      for (long x = from; x <= to; x++) {
        sum = sum.plus(f.apply((double) x));
      }
      return sum;
    }
    GramQuadrature rule = of(n);
    double centre = (double) from + (n - 1) / 2;
    return f.apply(centre)
        .times(rule.centreWeight())
        .plus(
            f.apply(centre - rule.near)
                .plus(f.apply(centre + rule.near))
                .times(rule.nearWeight / 2))
        .plus(f.apply(centre - rule.far).plus(f.apply(centre + rule.far)).times(rule.farWeight / 2))
        .times(n);
  }

  private static double recurrence(int j, double n) {
    return j * j * (n * n - j * j) / (4.0 * (4 * j * j - 1));
  }
}
