package io.freshet.cli.demo;

import io.freshet.analysis.simulation.RunResult;
import org.HdrHistogram.Histogram;

/** The costs and tick-to-command latencies of one policy in {@code freshet demo}. */
public record DemoRunResult(RunResult result, Histogram latencyMicros) {
  public double latencyMillis(double percentile) {
    return latencyMicros.getValueAtPercentile(percentile) / 1000.0;
  }
}
