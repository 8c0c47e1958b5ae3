package io.freshet.core.cost.family;

import org.ejml.simple.SimpleMatrix;

/**
 * A run of {@code length} slots of a linear system {@code G}. Two runs join in a few products, so
 * any age is reached by doubling.
 *
 * @param power {@code G^length}
 * @param sum the sum of {@code G'^j G^j} over {@code j < length}
 * @param moment the same sum with each term times {@code j}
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

  /** This run repeated until a stable system has forgotten it. */
  MatrixPowerSums forEver() {
    MatrixPowerSums run = this;
    while (!run.power.isNegligible() && run.length < 0x1p62) {
      run = run.then(run);
    }
    return run;
  }
}
