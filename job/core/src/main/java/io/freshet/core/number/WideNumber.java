package io.freshet.core.number;

/**
 * A non-negative number with a double's precision and no limit on its size: {@code mantissa *
 * 2^exponent}. It is the slow path, for values that a double cannot hold.
 */
public record WideNumber(double mantissa, double exponent) {
  public static final WideNumber ZERO = new WideNumber(0, 0);

  private static final double LN2 = Math.log(2);

  public static WideNumber of(double value) {
    return scaled(value, 0);
  }

  public static WideNumber scaled(double value, double exponent) {
    if (!(value > 0)) {
      return ZERO;
    }
    double finite = Math.min(value, Double.MAX_VALUE);
    int shift = Math.getExponent(finite);
    return new WideNumber(Math.scalb(finite, -shift), exponent + shift);
  }

  /** Returns {@code e^power}, even where that overflows a double. */
  public static WideNumber exp(double power) {
    return pow2(power / LN2);
  }

  public static WideNumber pow2(double power) {
    double whole = Math.floor(power);
    return power == Double.NEGATIVE_INFINITY ? ZERO : scaled(Math.pow(2, power - whole), whole);
  }

  public WideNumber times(double factor) {
    return times(of(factor));
  }

  public WideNumber times(WideNumber other) {
    return scaled(mantissa * other.mantissa, exponent + other.exponent);
  }

  public WideNumber plus(WideNumber other) {
    if (mantissa == 0 || other.mantissa == 0) {
      return mantissa == 0 ? other : this;
    }
    return exponent < other.exponent
        ? other.plus(this)
        : scaled(
            mantissa + Math.scalb(other.mantissa, (int) (other.exponent - exponent)), exponent);
  }

  public double log2() {
    return exponent + Math.log(mantissa) / LN2;
  }

  /** The nearest double, which is infinite on overflow and zero on underflow. */
  public double toDouble() {
    return Math.scalb(mantissa, (int) exponent);
  }
}
