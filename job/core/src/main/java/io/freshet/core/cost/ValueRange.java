package io.freshet.core.cost;

/**
 * Bounds on a quantity over a stretch of ages. Either may be infinite, or NaN if nothing is known.
 */
record ValueRange(double low, double high) {
  static final ValueRange ANY = new ValueRange(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  static ValueRange between(double a, double b) {
    return new ValueRange(Math.min(a, b), Math.max(a, b));
  }

  static ValueRange of(double value) {
    return new ValueRange(value, value);
  }

  ValueRange plus(ValueRange other) {
    return new ValueRange(low + other.low, high + other.high);
  }

  ValueRange times(ValueRange other) {
    ValueRange byLow = between(product(low, other.low), product(low, other.high));
    ValueRange byHigh = between(product(high, other.low), product(high, other.high));
    return new ValueRange(Math.min(byLow.low, byHigh.low), Math.max(byLow.high, byHigh.high));
  }

  private static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  ValueRange exp() {
    return new ValueRange(Math.exp(low), Math.exp(high));
  }

  ValueRange log() {
    return new ValueRange(Math.log(low), Math.log(high));
  }

  ValueRange pow(double power) {
    ValueRange ends = between(Math.pow(low, power), Math.pow(high, power));
    if (low < 0 && high >= 0) {
      return power < 0 ? ANY : new ValueRange(Math.min(0, ends.low), ends.high);
    }
    return ends;
  }
}
