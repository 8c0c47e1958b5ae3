package io.freshet.cli.demo;

import io.freshet.analysis.simulation.RunResult;
import org.HdrHistogram.Histogram;

/**
 * The result of one policy's run through Kafka and Flink, with its tick-to-command latencyMicros.
 */
public record DemoRunResult(RunResult result, Histogram latencyMicros) {
  public double latencyMillis(double percentile) {
    return latencyMicros.getValueAtPercentile(percentile) / 1000.0;
  }
}
