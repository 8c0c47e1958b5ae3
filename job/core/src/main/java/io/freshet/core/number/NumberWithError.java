package io.freshet.core.number;

/**
 * A signed number of unlimited range, {@code mantissa * 2^exponent}, with a bound on its relative
 * rounding error. A difference smaller than its error becomes exactly zero, so that a constant cost
 * never seems to rise or fall. An undefined result has a NaN mantissa.
 */
public record NumberWithError(double mantissa, double exponent, double error) {
  public static final NumberWithError ZERO = new NumberWithError(0, 0, 0);
  public static final NumberWithError ONE = new NumberWithError(1, 0, 0);
  public static final NumberWithError UNDEFINED = new NumberWithError(Double.NaN, 0, 0);

  private static final double ROUNDING = Math.ulp(1.0);
  private static final double LN2 = Math.log(2);

  /** Numbers from 2^-400 to 2^400 keep the exponent 0, and use plain double arithmetic. */
  private static final int MAX_PLAIN_EXPONENT = 400;

  public static NumberWithError of(double value) {
    return scaled(value, 0, value == Math.rint(value) ? 0 : ROUNDING);
  }

  private static NumberWithError scaled(double mantissa, double exponent, double error) {
    if (mantissa == 0 || exponent == Double.NEGATIVE_INFINITY) {
      return ZERO;
    }
    if (!Double.isFinite(mantissa) || !Double.isFinite(exponent)) {
      return UNDEFINED;
    }
    int shift = Math.getExponent(mantissa);
    return Math.abs(exponent + shift) <= MAX_PLAIN_EXPONENT
        ? new NumberWithError(
            exponent == 0 ? mantissa : Math.scalb(mantissa, (int) exponent), 0, error)
        : new NumberWithError(Math.scalb(mantissa, -shift), exponent + shift, error);
  }

  public boolean isDefined() {
    return !Double.isNaN(mantissa);
  }

  public boolean isZero() {
    return mantissa == 0;
  }

  public boolean isNegative() {
    return mantissa < 0;
  }

  public NumberWithError negate() {
    return isZero() ? this : new NumberWithError(-mantissa, exponent, error);
  }

  public NumberWithError plus(NumberWithError other) {
    if (isZero() || other.isZero()) {
      return isZero() ? other : this;
    }
    if (exponent < other.exponent) {
      return other.plus(this);
    }
    double aligned =
        exponent == other.exponent
            ? other.mantissa
            : Math.scalb(other.mantissa, (int) (other.exponent - exponent));
    double sum = mantissa + aligned;
    double noise = error * Math.abs(mantissa) + other.error * Math.abs(aligned);
    boolean cancels = Math.abs(sum) < Math.abs(mantissa) / 2;
    return cancels && Math.abs(sum) <= noise
        ? ZERO
        : scaled(sum, exponent, noise / Math.abs(sum) + ROUNDING);
  }

  public NumberWithError minus(NumberWithError other) {
    return plus(other.negate());
  }

  public NumberWithError times(NumberWithError other) {
    return scaled(
        mantissa * other.mantissa, exponent + other.exponent, error + other.error + ROUNDING);
  }

  public NumberWithError times(double factor) {
    return times(of(factor));
  }

  public NumberWithError over(NumberWithError other) {
    return scaled(
        mantissa / other.mantissa, exponent - other.exponent, error + other.error + ROUNDING);
  }

  public NumberWithError exp() {
    double power = toDouble();
    double newError = Math.abs(power) * (error + ROUNDING) + ROUNDING;
    if (Math.abs(power) < MAX_PLAIN_EXPONENT * LN2) {
      return scaled(Math.exp(power), 0, newError);
    }
    if (power / LN2 == Double.NEGATIVE_INFINITY) {
      return ZERO;
    }
    double whole = Math.floor(power / LN2);
    return scaled(Math.pow(2, power / LN2 - whole), whole, newError);
  }

  /** {@code exp(this) - 1}. */
  public NumberWithError expm1() {
    if (!isWithin(0.5, ONE)) {
      return exp().minus(ONE);
    }
    return exponent < 0 ? this : scaled(Math.expm1(mantissa), 0, 2 * error + ROUNDING);
  }

  public NumberWithError log() {
    double log = Math.log(mantissa) + exponent * LN2;
    return scaled(log, 0, error / Math.abs(log) + ROUNDING);
  }

  /** {@code log(1 + this)}. */
  public NumberWithError log1p() {
    if (!isWithin(0.5, ONE)) {
      return plus(ONE).log();
    }
    return exponent < 0 ? this : scaled(Math.log1p(mantissa), 0, 2 * error + ROUNDING);
  }

  public NumberWithError pow(double power) {
    double plain = Math.pow(mantissa, power);
    if (isZero() || Double.isNaN(plain) || (exponent == 0 && Score.isOrdinary(Math.abs(plain)))) {
      return scaled(plain, 0, Math.abs(power) * error + ROUNDING);
    }
    NumberWithError size =
        new NumberWithError(Math.abs(mantissa), exponent, error).log().times(power).exp();
    return isNegative() && power % 2 != 0 ? size.negate() : size;
  }

  /** Replaces the worst-case error bound with an estimate of the typical error. */
  public NumberWithError withLikelyError() {
    return new NumberWithError(mantissa, exponent, error / 32);
  }

  /** Whether {@code |this| <= share * |of|}. */
  public boolean isWithin(double share, NumberWithError of) {
    return isZero() || Math.abs(over(of).toDouble()) <= share;
  }

  /** The base-2 logarithm of the absolute value. */
  public double log2() {
    return exponent + Math.log(Math.abs(mantissa)) / LN2;
  }

  public double toDouble() {
    return exponent == 0 ? mantissa : Math.scalb(mantissa, (int) exponent);
  }

  /** Converts to a {@link WideNumber}. A negative number becomes zero. */
  public WideNumber toWide() {
    return WideNumber.scaled(mantissa, exponent);
  }
}
