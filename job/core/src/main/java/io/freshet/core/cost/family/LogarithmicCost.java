package io.freshet.core.cost.family;

/** The cost {@code log(x)}: the natural logarithm of the age. */
public final class LogarithmicCost extends PowerOrLogCost {
  public LogarithmicCost() {
    super("log(x)", 0);
  }

  @Override
  double at(double age) {
    return Math.log(age);
  }

  @Override
  public double increment(double age) {
    return Math.log1p(1 / age);
  }

  @Override
  double slope(double age) {
    return 1 / age;
  }

  @Override
  double integral(double age) {
    return age * (Math.log(age) - 1);
  }
}
