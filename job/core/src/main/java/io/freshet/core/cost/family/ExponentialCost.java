package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.WideNumber;
import io.freshet.core.text.BadInputException;

/** The cost {@code base^x} or {@code exp(rate*x)}, evaluated in the form it was written. */
public final class ExponentialCost extends UnweightedCost {
  private static final double MAX_RATE = 700;

  private final double base;
  private final double rate;
  private final double baseMinusOne;
  private final boolean writtenWithBase;

  private ExponentialCost(String text, double base, double rate, boolean writtenWithBase) {
    super(text);
    if (rate > MAX_RATE) {
      throw new BadInputException(
          text + " is past the range of a double at age 1; use a smaller rate");
    }
    this.base = base;
    this.rate = rate;
    this.writtenWithBase = writtenWithBase;
    this.baseMinusOne = writtenWithBase ? base - 1 : Math.expm1(rate);
  }

  public static UnweightedCost withBase(double base) {
    return new ExponentialCost(format(base) + "^x", base, Math.log(base), true);
  }

  public static UnweightedCost withRate(double rate) {
    return new ExponentialCost("exp(" + format(rate) + "*x)", Math.exp(rate), rate, false);
  }

  @Override
  public double value(long age) {
    return writtenWithBase ? Math.pow(base, (double) age) : Math.exp(rate * age);
  }

  @Override
  public double total(long age) {
    return base * ((rate * age < 0.5 ? Math.expm1(rate * age) : value(age) - 1) / baseMinusOne);
  }

  @Override
  public double index(long age, double p) {
    double value = value(age);
    if (rate * age < 0.5) {
      return value * indexPerValue(age, p);
    }
    // This form is exact for integers, so indices that should tie on reliable links do tie.
    return p * (age * value * base - total(age) + age * value * retryTermPerValue(p));
  }

  @Override
  public WideNumber wideValue(long age) {
    return WideNumber.exp(rate * age);
  }

  @Override
  public WideNumber wideIndex(long age, double p) {
    return wideValue(age).times(indexPerValue(age, p));
  }

  @Override
  public double growth() {
    return base;
  }

  /** The index divided by the cost, as a sum of positive terms to stay accurate at tiny rates. */
  private double indexPerValue(long age, double p) {
    double reliable = base / baseMinusOne * (age * expRemainder(rate) + expRemainder(-rate * age));
    return p * (reliable + age * retryTermPerValue(p));
  }

  private double retryTermPerValue(double p) {
    return baseMinusOne * ((1 - p) * base / (p - (1 - p) * baseMinusOne));
  }

  /** Returns {@code e^x - 1 - x}, by its Taylor series near 0 to avoid cancellation. */
  private static double expRemainder(double x) {
    if (Math.abs(x) > 0.01) {
      return Math.expm1(x) - x;
    }
    return x * x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6 * (1 + x / 7)))));
  }
}
