package io.freshet.bench.loop;

import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** The times from tick to command of a run. Figures are in milliseconds. */
final class Latencies {
  private final Histogram micros = new Histogram(3);

  void add(long nanos) {
    micros.recordValue(nanos / 1000);
  }

  long count() {
    return micros.getTotalCount();
  }

  double at(double percentile) {
    return micros.getValueAtPercentile(percentile) / 1000.0;
  }

  double meanOfWorst(int slots) {
    return IntStream.range(0, slots)
        .mapToDouble(place -> at(100 * (count() - place - 0.5) / count()))
        .average()
        .orElseThrow();
  }
}
