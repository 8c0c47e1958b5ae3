package io.freshet.bench.loop;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.cli.play.LockStepGateway;
import io.freshet.cli.play.SimulatedCell;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.gateway.SchedulerClient;
import io.freshet.kafka.KafkaAccess;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/**
 * The gateway of a benchmark: it plays a fleet in lock-step, and times each tick to its command.
 * Between plays it rests just after a command, so a rest is never part of a time.
 */
public final class LockStepDriver implements AutoCloseable {

  private final Semaphore go = new Semaphore(0);
  private final Semaphore resting = new Semaphore(0);
  private final CompletableFuture<?> loop;
  private volatile boolean closed;
  private volatile long end;
  private Latencies latencies = new Latencies();
  private long nanos;

  public LockStepDriver(Fleet fleet, KafkaAccess kafka, Duration pace) {
    List<SimulatedCell> cells =
        SimulatedCell.of(Scenario.simulated(fleet, Limits.SLOT, 0, 1), cell -> Tick.of(cell, 0, 0));
    end = System.nanoTime();
    loop =
        CompletableFuture.runAsync(
            () -> {
              try (SchedulerClient link = new SchedulerClient(kafka)) {
                new LockStepGateway(link, cells, Tick.UNSAID)
                    .run(Limits.SLOT, pace, new Stopwatch());
              } finally {
                resting.release();
              }
            },
            task -> new Thread(task, "driver").start());
    // The first slot loads the fleet, which is start-up.
    awaitRest();
  }

  public void play(Duration time) {
    long start = System.nanoTime();
    end = start + time.toNanos();
    go.release();
    awaitRest();
    nanos += System.nanoTime() - start;
  }

  /** Plays, and then forgets all times so far. */
  public void warmUp(Duration time) {
    play(time);
    latencies = new Latencies();
    nanos = 0;
  }

  /** In milliseconds. */
  double latencyAt(double percentile) {
    return latencies.at(percentile);
  }

  public long slots() {
    return latencies.count();
  }

  double slotsPerSecond() {
    return latencies.count() * 1e9 / nanos;
  }

  @Override
  public void close() {
    closed = true;
    go.release();
    loop.join();
  }

  private void awaitRest() {
    resting.acquireUninterruptibly();
    if (loop.isDone()) {
      loop.join();
    }
  }

  private final class Stopwatch implements LockStepGateway.Watcher {
    @Override
    public void onCommand(Command command, SourceStatistics scorecard, long latencyNanos) {
      latencies.add(latencyNanos);
      if (!closed && System.nanoTime() - end >= 0) {
        resting.release();
        go.acquireUninterruptibly();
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
