package io.freshet.core.cost;

import org.ejml.simple.SimpleMatrix;

/**
 * A run of {@code length} slots of a linear system {@code G}. Two runs join in a few products, so
 * any age is reached by doubling.
 *
 * @param power {@code G^length}
 * @param sum the sum of {@code G'^j G^j} over {@code j < length}
 * @param moment the same sum with each term times {@code j}
 */
record LtiSlotRun(double length, WideMatrix power, WideMatrix sum, WideMatrix moment) {
  static LtiSlotRun oneSlot(SimpleMatrix dynamics) {
    int size = dynamics.getNumRows();
    return new LtiSlotRun(
        1,
        WideMatrix.of(dynamics),
        WideMatrix.of(SimpleMatrix.identity(size)),
        WideMatrix.of(new SimpleMatrix(size, size)));
  }

  LtiSlotRun then(LtiSlotRun next) {
    return new LtiSlotRun(
        length + next.length,
        next.power.times(power),
        sum.plus(next.sum.after(power)),
        moment.plus(next.moment.plus(next.sum.times(length)).after(power)));
  }

  /** This run repeated until a stable system has forgotten it. */
  LtiSlotRun forEver() {
    LtiSlotRun run = this;
    while (!run.power.isNegligible() && run.length < 0x1p62) {
      run = run.then(run);
    }
    return run;
  }
}
