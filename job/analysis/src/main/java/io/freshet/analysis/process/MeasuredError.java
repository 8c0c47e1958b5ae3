package io.freshet.analysis.process;

/**
 * A monitor's mean error in a simulation, beside what the source's cost predicts for the same ages.
 *
 * @param source its place in the results
 * @param margin half the width of the confidence interval around {@code measured}
 */
public record MeasuredError(int source, double predicted, double measured, double margin) {
  /** High, since a comparison shows dozens of these intervals at once. */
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
