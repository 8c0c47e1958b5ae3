package io.freshet.analysis.process;

/**
 * The simulated mean error in estimating a source's state, and what its cost function predicts.
 *
 * @param source the source's fleet-wide index
 * @param margin half the width of the confidence interval around {@code measured}
 */
public record EstimationErrorCheck(int source, double predicted, double measured, double margin) {
  /** The confidence level. It is high because a comparison shows dozens of intervals at once. */
  public static final double CONFIDENCE = 0.999;

  public double low() {
    return Math.max(0, measured - margin);
  }

  public double high() {
    return measured + margin;
  }

  public boolean agrees() {
    return Math.abs(measured - predicted) <= margin + 1e-9 * predicted;
  }
}
