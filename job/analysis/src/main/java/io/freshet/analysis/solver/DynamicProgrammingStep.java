package io.freshet.analysis.solver;

/** Advances a vector over the states (costs to go, or probabilities) by one slot. */
interface DynamicProgrammingStep {
  double[] start();

  /** Computes the next slot's vector into {@code to}, and returns the cost of this slot. */
  double step(double[] from, double[] to);

  /**
   * Returns the difference between two vectors as a relative error of the cost, whose size is about
   * {@code scale}. It may return early once the difference exceeds {@code enough}.
   */
  double distance(double[] a, double[] b, double scale, double enough);
}
