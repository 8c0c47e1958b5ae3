package io.freshet.core.cost.family;

import org.ejml.simple.SimpleMatrix;

/**
 * Sums of the powers of a system matrix {@code G} over {@code length} slots. Two such spans combine
 * in a few matrix products, so any age can be reached by repeated doubling.
 *
 * @param power {@code G^length}
 * @param sum the sum of {@code G'^j G^j} over {@code j < length}
 * @param moment the same sum with each term multiplied by {@code j}
 */
record MatrixPowerSums(double length, ScaledMatrix power, ScaledMatrix sum, ScaledMatrix moment) {
  static MatrixPowerSums oneSlot(SimpleMatrix dynamics) {
    int size = dynamics.getNumRows();
    return new MatrixPowerSums(
        1,
        ScaledMatrix.of(dynamics),
        ScaledMatrix.of(SimpleMatrix.identity(size)),
        ScaledMatrix.of(new SimpleMatrix(size, size)));
  }

  MatrixPowerSums then(MatrixPowerSums next) {
    return new MatrixPowerSums(
        length + next.length,
        next.power.times(power),
        sum.plus(next.sum.after(power)),
        moment.plus(next.moment.plus(next.sum.times(length)).after(power)));
  }

  /** Doubles the span until further powers of a stable {@code G} are negligible. */
  MatrixPowerSums toConvergence() {
    MatrixPowerSums sums = this;
    while (!sums.power.isNegligible() && sums.length < 0x1p62) {
      sums = sums.then(sums);
    }
    return sums;
  }
}
