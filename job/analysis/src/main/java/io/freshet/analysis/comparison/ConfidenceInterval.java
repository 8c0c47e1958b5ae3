package io.freshet.analysis.comparison;

import java.util.Arrays;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/** A 95% confidence interval for a mean, by Student's t. Its ends are infinite on overflow. */
public record ConfidenceInterval(double low, double high) {
  /** Computes the interval for the mean of two or more independent values. */
  static ConfidenceInterval of(double[] values) {
    double scale = Arrays.stream(values).map(Math::abs).max().orElseThrow();
    if (scale == 0 || !Double.isFinite(scale)) {
      return new ConfidenceInterval(
          scale == 0 ? 0 : Double.NEGATIVE_INFINITY, scale == 0 ? 0 : Double.POSITIVE_INFINITY);
    }
    // Scale the values down first, since squaring a huge cost for the variance could overflow.
    double[] scaled = Arrays.stream(values).map(value -> value / scale).toArray();
    double mean = StatUtils.mean(scaled);
    double margin =
        new TDistribution(values.length - 1).inverseCumulativeProbability(0.975)
            * Math.sqrt(StatUtils.variance(scaled) / values.length);
    return new ConfidenceInterval((mean - margin) * scale, (mean + margin) * scale);
  }

  /** Clips the interval at 0, since costs and ages cannot be negative. */
  ConfidenceInterval nonNegative() {
    return new ConfidenceInterval(Math.max(0, low), high);
  }
}
