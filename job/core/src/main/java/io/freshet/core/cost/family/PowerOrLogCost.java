package io.freshet.core.cost.family;

import io.freshet.core.number.AdaptiveQuadrature;

/**
 * The base of {@code x^k} and {@code log(x)}. At the great ages that large fleets reach, it sums
 * them with series in their derivatives, which is much faster than {@link AdaptiveQuadrature}.
 */
abstract class PowerOrLogCost extends SmoothCost {
  /** Higher powers are summed by quadrature, as the series here have too few terms for them. */
  private static final double MAX_DEGREE = 8;

  /** The exponent {@code k} of {@code x^k}, or 0 for the logarithm. */
  final double degree;

  PowerOrLogCost(String text, double degree) {
    super(text);
    this.degree = degree;
  }

  /** The first derivative of the cost, from which the series derive the higher ones. */
  abstract double slope(double age);

  abstract double integral(double age);

  @Override
  final double totalPastTable(long age) {
    return degree > MAX_DEGREE
        ? super.totalPastTable(age)
        : eulerMaclaurin((double) age) - eulerMaclaurin(TABLE_AGES);
  }

  @Override
  final double reliableIndexPastTable(long age) {
    boolean cancels = degree > 0 && degree < 0.01;
    return cancels || degree > MAX_DEGREE
        ? super.reliableIndexPastTable(age)
        : age * value(age + 1) - total(age);
  }

  @Override
  final double retryTerm(long age, double p) {
    if (age * p < 200 * (1 + degree)) {
      return super.retryTerm(age, p);
    }
    // Taylor's series about age + 1, with the moments of the number of misses before a delivery.
    double u = (1 - p) / p;
    double x = age + 1.0;
    double fifth = 1 + u * (30 + u * (150 + u * (240 + u * 120)));
    double fourth = 1 + u * (14 + u * (36 + u * 24)) + (degree - 4) / (5 * x) * fifth;
    double third = 1 + u * (6 + u * 6) + (degree - 3) / (4 * x) * fourth;
    double second = 1 + u * 2 + (degree - 2) / (3 * x) * third;
    return slope(x) * u * (1 + (degree - 1) / (2 * x) * second);
  }

  private double eulerMaclaurin(double x) {
    double first = slope(x);
    double third = first * (degree - 1) * (degree - 2) / (x * x);
    double fifth = third * (degree - 3) * (degree - 4) / (x * x);
    return integral(x) + at(x) / 2 + first / 12 - third / 720 + fifth / 30240;
  }
}
