package io.freshet.core.cost;

/**
 * A non-negative number with a double's precision and no limit on its size: {@code mantissa *
 * 2^exponent}. It is the slow path, for values that a double cannot hold.
 */
record Wide(double mantissa, double exponent) {
  static final Wide ZERO = new Wide(0, 0);

  private static final double LN2 = Math.log(2);

  static Wide of(double value) {
    return scaled(value, 0);
  }

  static Wide scaled(double value, double exponent) {
    if (!(value > 0)) {
      return ZERO;
    }
    double finite = Math.min(value, Double.MAX_VALUE);
    int shift = Math.getExponent(finite);
    return new Wide(Math.scalb(finite, -shift), exponent + shift);
  }

  /** e to the given power. */
  static Wide exp(double power) {
    return pow2(power / LN2);
  }

  static Wide pow2(double power) {
    double whole = Math.floor(power);
    return power == Double.NEGATIVE_INFINITY ? ZERO : scaled(Math.pow(2, power - whole), whole);
  }

  Wide times(double factor) {
    return times(of(factor));
  }

  Wide times(Wide other) {
    return scaled(mantissa * other.mantissa, exponent + other.exponent);
  }

  Wide plus(Wide other) {
    if (mantissa == 0 || other.mantissa == 0) {
      return mantissa == 0 ? other : this;
    }
    return exponent < other.exponent
        ? other.plus(this)
        : scaled(
            mantissa + Math.scalb(other.mantissa, (int) (other.exponent - exponent)), exponent);
  }

  double log2() {
    return exponent + Math.log(mantissa) / LN2;
  }

  /** The nearest double: infinite or zero when out of range. */
  double toDouble() {
    return Math.scalb(mantissa, (int) exponent);
  }
}
