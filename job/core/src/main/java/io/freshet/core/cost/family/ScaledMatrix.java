package io.freshet.core.cost.family;

import io.freshet.core.number.WideNumber;
import org.ejml.simple.SimpleMatrix;

/** A matrix times a power of two, so that the powers of an unstable system never overflow. */
record ScaledMatrix(SimpleMatrix entries, double exponent) {
  static ScaledMatrix of(SimpleMatrix entries) {
    return scaled(entries, 0);
  }

  private static ScaledMatrix scaled(SimpleMatrix entries, double exponent) {
    double largest = entries.elementMaxAbs();
    int shift = Math.getExponent(largest);
    return largest == 0 || Math.abs(shift) < 200
        ? new ScaledMatrix(entries, exponent)
        : new ScaledMatrix(entries.scale(Math.scalb(1.0, -shift)), exponent + shift);
  }

  ScaledMatrix times(ScaledMatrix other) {
    return scaled(entries.mult(other.entries), exponent + other.exponent);
  }

  ScaledMatrix times(double factor) {
    return scaled(entries.scale(factor), exponent);
  }

  ScaledMatrix times(WideNumber factor) {
    return scaled(entries.scale(factor.mantissa()), exponent + factor.exponent());
  }

  ScaledMatrix plus(ScaledMatrix other) {
    if (isZero() || other.isZero()) {
      return isZero() ? other : this;
    }
    return exponent < other.exponent
        ? other.plus(this)
        : scaled(
            entries.plus(Math.scalb(1.0, (int) (other.exponent - exponent)), other.entries),
            exponent);
  }

  /** Returns {@code A' M A}, where M is this matrix and A is {@code step}. */
  ScaledMatrix after(ScaledMatrix step) {
    return new ScaledMatrix(step.entries.transpose(), step.exponent).times(this).times(step);
  }

  /** The trace of the product with another symmetric, positive semi-definite matrix. */
  WideNumber dot(ScaledMatrix other) {
    return WideNumber.scaled(
        entries.elementMult(other.entries).elementSum(), exponent + other.exponent);
  }

  /** Whether the entries are too small to change a sum that includes the identity matrix. */
  boolean isNegligible() {
    return isZero() || Math.getExponent(entries.elementMaxAbs()) + exponent < -80;
  }

  private boolean isZero() {
    return entries.elementMaxAbs() == 0;
  }
}
