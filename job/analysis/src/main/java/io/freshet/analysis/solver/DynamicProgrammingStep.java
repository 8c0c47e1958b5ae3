package io.freshet.analysis.solver;

/** A step from one slot's vector over the states to the next slot's. */
interface DynamicProgrammingStep {
  double[] start();

  /** Fills {@code to}, and returns what this slot adds to the total cost. */
  double step(double[] from, double[] to);

  /**
   * How much two vectors differ, as a relative error of the cost, which is about {@code scale}. It
   * may stop counting once past {@code enough}.
   */
  double distance(double[] a, double[] b, double scale, double enough);
}
