package io.freshet.bench.loop;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.cli.play.SimulatedCell;
import io.freshet.cli.play.SimulatedFleetGateway;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.gateway.JobKafkaClient;
import io.freshet.kafka.KafkaAccess;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/**
 * A simulated gateway that sends each tick only after the previous command has come, and measures
 * the latencies. Between runs it pauses right after a command, so pauses are never measured.
 */
public final class ClosedLoopDriver implements AutoCloseable {
  private final Semaphore resume = new Semaphore(0);
  private final Semaphore paused = new Semaphore(0);
  private final CompletableFuture<?> loop;
  private volatile boolean closed;
  private volatile long pauseAtNanos;
  private LatencyHistogram latencies = new LatencyHistogram();
  private long elapsedNanos;

  public ClosedLoopDriver(Fleet fleet, KafkaAccess kafka, Duration slotLength) {
    List<SimulatedCell> cells =
        SimulatedCell.of(Scenario.simulated(fleet, Limits.SLOT, 0, 1), cell -> Tick.of(cell, 0, 0));
    pauseAtNanos = System.nanoTime();
    loop =
        CompletableFuture.runAsync(
            () -> {
              try (JobKafkaClient client = new JobKafkaClient(kafka)) {
                new SimulatedFleetGateway(client, cells, Tick.UNSAID)
                    .run(Limits.SLOT, slotLength, new LatencyRecorder());
              } finally {
                paused.release();
              }
            },
            task -> new Thread(task, "driver").start());
    // The first slot loads the fleet, so it is run here, before any measurement.
    awaitPause();
  }

  public void runFor(Duration time) {
    long startNanos = System.nanoTime();
    pauseAtNanos = startNanos + time.toNanos();
    resume.release();
    awaitPause();
    elapsedNanos += System.nanoTime() - startNanos;
  }

  /** Runs for the given time, and then discards all measurements so far. */
  public void warmUp(Duration time) {
    runFor(time);
    latencies = new LatencyHistogram();
    elapsedNanos = 0;
  }

  public long slots() {
    return latencies.count();
  }

  double slotsPerSecond() {
    return latencies.count() * 1e9 / elapsedNanos;
  }

  @Override
  public void close() {
    closed = true;
    resume.release();
    loop.join();
  }

  private void awaitPause() {
    paused.acquireUninterruptibly();
    if (loop.isDone()) {
      loop.join();
    }
  }

  private final class LatencyRecorder implements SimulatedFleetGateway.Watcher {
    @Override
    public void onCommand(Command command, SourceStatistics statistics, long latencyNanos) {
      latencies.add(latencyNanos);
      if (!closed && System.nanoTime() - pauseAtNanos >= 0) {
        paused.release();
        resume.acquireUninterruptibly();
      }
    }

    @Override
    public void onSilence(Duration silence) {
      if (silence.toMinutes() >= 2) {
        throw new IllegalStateException("no command has come for two minutes");
      }
    }

    @Override
    public boolean shouldStop() {
      return closed;
    }
  }
}
