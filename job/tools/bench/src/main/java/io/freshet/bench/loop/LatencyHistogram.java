package io.freshet.bench.loop;

import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** The latencies from tick to command in one benchmark run. */
final class LatencyHistogram {
  private final Histogram micros = new Histogram(3);

  void add(long nanos) {
    micros.recordValue(nanos / 1000);
  }

  long count() {
    return micros.getTotalCount();
  }

  double percentileMs(double percentile) {
    return micros.getValueAtPercentile(percentile) / 1000.0;
  }

  double meanOfWorstMs(int slots) {
    return IntStream.range(0, slots)
        .mapToDouble(place -> percentileMs(100 * (count() - place - 0.5) / count()))
        .average()
        .orElseThrow();
  }
}
