package io.freshet.core.number;

/**
 * Packs a non-negative number of any size into a long that compares with a plain {@code <}.
 *
 * <p>The middle half of the long's range holds ordinary doubles bit for bit. The quarters above and
 * below hold the logarithm of what overflows or underflows, so {@code 3^5000} still ranks below
 * {@code 3^5001}, with no object and no branch in a comparison.
 */
public final class Score {
  /** The score of zero, which is below that of every other number. */
  public static final long ZERO = -(1L << 62) - (1L << 61);

  /** The score of a source that must not be polled now, even if there is budget to spare. */
  public static final long WITHHELD = ZERO - 1;

  private static final long MIDDLE = 1L << 62;
  private static final long LOG_ORIGIN = Double.doubleToRawLongBits(512);

  /** Higher than the score of any cost, with room to add a slot count. It converts to infinity. */
  public static final long TOP = MIDDLE + Double.doubleToRawLongBits(1e200) - LOG_ORIGIN;

  private Score() {}

  /** The score of a finite, non-negative value. */
  public static long of(double value) {
    return isOrdinary(value)
        ? Double.doubleToRawLongBits(value) - MIDDLE
        : of(WideNumber.of(value));
  }

  public static long of(WideNumber value) {
    if (value.mantissa() == 0) {
      return ZERO;
    }
    double plain = value.toDouble();
    if (isOrdinary(plain)) {
      return of(plain);
    }
    long magnitude = Double.doubleToRawLongBits(Math.abs(value.log2())) - LOG_ORIGIN;
    return plain > 1 ? MIDDLE + magnitude : -MIDDLE - magnitude;
  }

  /** Returns the number that a score stands for, or infinity if it is too large for a double. */
  public static double toDouble(long score) {
    return isOrdinary(score) ? Double.longBitsToDouble(score + MIDDLE) : toWide(score).toDouble();
  }

  /** Multiplies the number that a score stands for by a finite, non-negative factor. */
  public static long times(long score, double factor) {
    double product = isOrdinary(score) ? toDouble(score) * factor : 0;
    return isOrdinary(product) ? of(product) : of(toWide(score).times(factor));
  }

  /** Divides the number that a score stands for. Equal quotients get exactly equal scores. */
  public static long over(long score, double divisor) {
    return isOrdinary(score) ? of(toDouble(score) / divisor) : times(score, 1.0 / divisor);
  }

  /** Multiplies the numbers that two scores stand for. */
  public static long product(long a, long b) {
    return of(toWide(a).times(toWide(b)));
  }

  /** Adds the numbers that two scores stand for. */
  public static long plus(long a, long b) {
    double sum = isOrdinary(a) && isOrdinary(b) ? toDouble(a) + toDouble(b) : 0;
    return isOrdinary(sum) ? of(sum) : of(toWide(a).plus(toWide(b)));
  }

  public static boolean isOrdinary(double value) {
    return value >= Double.MIN_NORMAL && value <= Double.MAX_VALUE;
  }

  private static boolean isOrdinary(long score) {
    return score > -MIDDLE && score < MIDDLE;
  }

  private static WideNumber toWide(long score) {
    if (score == ZERO) {
      return WideNumber.ZERO;
    }
    if (isOrdinary(score)) {
      return WideNumber.of(toDouble(score));
    }
    return WideNumber.pow2(
        Math.copySign(
            Double.longBitsToDouble(Math.abs(score) - MIDDLE + LOG_ORIGIN), (double) score));
  }
}
