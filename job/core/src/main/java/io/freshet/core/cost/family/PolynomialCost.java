package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;

/** The costs {@code x}, {@code x^2} and {@code x^3}, whose sums and indices have closed forms. */
public final class PolynomialCost extends UnweightedCost {
  private final int degree;

  public PolynomialCost(int degree) {
    super(degree == 1 ? "x" : "x^" + degree);
    this.degree = degree;
  }

  @Override
  public double value(long age) {
    double h = (double) age;
    return degree == 1 ? h : degree == 2 ? h * h : h * h * h;
  }

  @Override
  public double total(long age) {
    double h = (double) age;
    double triangle = h * (h + 1) / 2;
    return degree == 1 ? triangle : degree == 2 ? triangle * (2 * h + 1) / 3 : triangle * triangle;
  }

  @Override
  public double index(long age, double p) {
    double h = (double) age;
    return degree == 1 ? h * (p * (h - 1) + 2) / 2 : higherIndex(h, p);
  }

  private double higherIndex(double h, double p) {
    double q = 1 - p;
    if (degree == 2) {
      return p * (h * (h + 1) * (4 * h + 5) / 6) + h * q * (2 * h + 1 + 2 / p);
    }
    double reliable = h * (h + 1) * (h + 1) * (3 * h + 4) / 4;
    return p * reliable + h * q * (3 * h * (h + 1) + 1 + (6 * h + 3) / p + 3 * (1 + q) / (p * p));
  }
}
