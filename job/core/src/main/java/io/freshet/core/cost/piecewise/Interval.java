package io.freshet.core.cost.piecewise;

/** Lower and upper bounds for interval arithmetic. Each may be infinite, or NaN if unknown. */
record Interval(double low, double high) {
  static final Interval ANY = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  static Interval between(double a, double b) {
    return new Interval(Math.min(a, b), Math.max(a, b));
  }

  static Interval of(double value) {
    return new Interval(value, value);
  }

  Interval plus(Interval other) {
    return new Interval(low + other.low, high + other.high);
  }

  Interval times(Interval other) {
    Interval byLow = between(product(low, other.low), product(low, other.high));
    Interval byHigh = between(product(high, other.low), product(high, other.high));
    return new Interval(Math.min(byLow.low, byHigh.low), Math.max(byLow.high, byHigh.high));
  }

  private static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  Interval exp() {
    return new Interval(Math.exp(low), Math.exp(high));
  }

  Interval log() {
    return new Interval(Math.log(low), Math.log(high));
  }

  Interval pow(double power) {
    Interval ends = between(Math.pow(low, power), Math.pow(high, power));
    if (low < 0 && high >= 0) {
      return power < 0 ? ANY : new Interval(Math.min(0, ends.low), ends.high);
    }
    return ends;
  }
}
