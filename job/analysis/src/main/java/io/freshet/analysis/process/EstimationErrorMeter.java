package io.freshet.analysis.process;

import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.StatelessRandom;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * Measures the error with which a remote monitor estimates one source's process. Errors in nearby
 * slots are correlated, so the confidence interval uses batch means of measured minus predicted.
 */
final class EstimationErrorMeter {
  private static final int BATCHES = 30;

  private final Source source;
  private final long slots;
  private final int delay;
  private final int batchesPerRun;
  private final SummaryStatistics predictions = new SummaryStatistics();
  private final SummaryStatistics residuals = new SummaryStatistics();

  EstimationErrorMeter(Source source, long slots, int delay, int runs) {
    this.source = source;
    this.slots = slots;
    this.delay = delay;
    this.batchesPerRun = (int) Math.min(slots, (BATCHES + runs - 1) / runs);
  }

  /** Starts a run. The returned consumer must be given the source's age in every slot. */
  LongConsumer startRun(long seed) {
    SplittableRandom random =
        new SplittableRandom(
            StatelessRandom.key(seed, "process of " + source.cell() + '/' + source.id()));
    return new Run(MonitoredProcess.of(source.cost(), delay + 1, random));
  }

  /** Returns the measured error, or nothing if there was only one slot or the error overflowed. */
  Optional<EstimationErrorCheck> result(int place) {
    long batches = residuals.getN();
    if (batches < 2 || !Double.isFinite(residuals.getVariance())) {
      return Optional.empty();
    }
    double quantile =
        new TDistribution(batches - 1.0)
            .inverseCumulativeProbability((1 + EstimationErrorCheck.CONFIDENCE) / 2);
    double measured = Math.max(0, predictions.getMean() + residuals.getMean());
    double margin = quantile * Math.sqrt(residuals.getVariance() / batches);
    return Optional.of(new EstimationErrorCheck(place, predictions.getMean(), measured, margin));
  }

  private final class Run implements LongConsumer {
    private final MonitoredProcess process;
    private long slot;
    private long lastAge;
    private int batch;
    private double predicted;
    private double measured;

    Run(MonitoredProcess process) {
      this.process = process;
    }

    @Override
    public void accept(long age) {
      process.advance();
      if (age <= lastAge) {
        process.observe((int) age);
      }
      lastAge = age;
      predicted += source.cost().at(age);
      measured += process.error();
      if (++slot == slots * (batch + 1) / batchesPerRun) {
        double length = (double) slots / batchesPerRun;
        predictions.addValue(predicted / length);
        residuals.addValue((measured - predicted) / length);
        predicted = 0;
        measured = 0;
        batch++;
      }
    }
  }
}
