package io.freshet.bench.scheduler;

import static java.util.Objects.requireNonNull;

import io.freshet.bench.Workload;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time of one slot. */
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class SlotBenchmark {
  static final int FIRST_SLOTS = 10_000;

  /** A contender on a workload, and the slot that it has reached. */
  @State(Scope.Thread)
  public abstract static class Run {
    @Param("1000")
    public int size;

    @Param("1")
    public int budget;

    @Param("true")
    public boolean distinct;

    @Param("whittle")
    public String policy;

    @Param("ranking")
    public String contender;

    private @Nullable SlotDecider player;
    private long slot;

    /** Starts afresh, and plays slot 0, which sorts the fleet and so is part of start-up. */
    final void start(int sources) {
      player = null;
      Workload workload = new Workload(sources, budget, distinct, policy);
      player =
          switch (contender) {
            case "scan" -> SlotDecider.scan(workload);
            case "whole" -> SlotDecider.whole(workload);
            default -> SlotDecider.ranking(workload);
          };
      slot = 0;
      play(1);
    }

    final int play(long slots) {
      SlotDecider playing = requireNonNull(player);
      int sum = 0;
      for (long end = slot + slots; slot < end; slot++) {
        sum += playing.play(slot);
      }
      return sum;
    }
  }

  /** After two polls for each source. A scan takes as long at any time, and skips that. */
  public static class Steady extends Run {
    @Setup(Level.Trial)
    public void settle() {
      start(size);
      play(contender.equals("scan") ? 0 : 2L * size / budget);
    }
  }

  /** A fleet that has just started, on code that is warm. */
  public static class Young extends Run {
    @Setup(Level.Trial)
    public void warmCode() {
      for (int round = 0; round < 10; round++) {
        start(Math.min(size, 50_000));
        play(30_000 / budget);
      }
    }

    @Setup(Level.Iteration)
    public void restart() {
      start(size);
    }
  }

  @Benchmark
  @BenchmarkMode(Mode.AverageTime)
  @Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
  @Measurement(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
  public int steady(Steady run) {
    return run.play(1);
  }

  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @OperationsPerInvocation(FIRST_SLOTS)
  @Warmup(iterations = 1)
  @Measurement(iterations = 2)
  public int first(Young run) {
    return run.play(FIRST_SLOTS);
  }
}
