package io.freshet.cli.demo;

import io.freshet.analysis.simulation.RunResult;
import org.HdrHistogram.Histogram;

/**
 * One policy's run through Kafka and Flink.
 *
 * @param latency from each tick to its command, in microseconds
 */
public record LiveRun(RunResult result, Histogram latency) {
  /** The latency at a percentile, in milliseconds. */
  public double latencyMillis(double percentile) {
    return latency.getValueAtPercentile(percentile) / 1000.0;
  }
}
