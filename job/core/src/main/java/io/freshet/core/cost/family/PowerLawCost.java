package io.freshet.core.cost.family;

import io.freshet.core.number.WideNumber;
import io.freshet.core.text.BadInputException;

/** The cost {@code x^k}, for any real {@code k > 0}. */
public final class PowerLawCost extends PowerOrLogCost {
  private static final double MAX_POWER = 500;

  /** Ages are divided by this unit. It is 1 except in {@link #wideIndex}, to avoid overflow. */
  private final double unit;

  public PowerLawCost(double degree) {
    this(degree, 1);
    if (degree > MAX_POWER) {
      throw new BadInputException(
          text() + " is too steep; use a power of at most " + format(MAX_POWER));
    }
  }

  private PowerLawCost(double degree, double unit) {
    super("x^" + format(degree), degree);
    this.unit = unit;
  }

  @Override
  double at(double age) {
    return Math.pow(age / unit, degree);
  }

  @Override
  public double increment(double age) {
    // Plain subtraction is exact for integers, and loses few digits at small ages.
    return age <= TABLE_AGES && degree >= 1
        ? at(age + 1) - at(age)
        : at(age) * Math.expm1(degree * Math.log1p(1 / age));
  }

  @Override
  double slope(double age) {
    return degree * at(age) / age;
  }

  @Override
  double integral(double age) {
    return at(age) * age / (degree + 1);
  }

  @Override
  double retryHorizon() {
    return super.retryHorizon() + 2.5 * degree;
  }

  @Override
  public WideNumber wideValue(long age) {
    return WideNumber.exp(degree * Math.log((double) age));
  }

  @Override
  public WideNumber wideIndex(long age, double p) {
    // The index's terms peak at about this age, so dividing all ages by it prevents overflow.
    double peak = Math.max(age + 1.0, degree / -Math.log1p(-p));
    return WideNumber.exp(degree * Math.log(peak))
        .times(new PowerLawCost(degree, peak).index(age, p));
  }
}
