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

/** JMH benchmark of the time to decide one slot, just after start-up and in the steady state. */
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class SlotBenchmark {
  static final int FIRST_SLOTS = 10_000;

  /** The {@link SlotDecider} under test, its workload, and the slot that it has reached. */
  @State(Scope.Thread)
  public abstract static class DeciderState {
    @Param("1000")
    public int size;

    @Param("1")
    public int budget;

    @Param("true")
    public boolean distinct;

    @Param("whittle")
    public String policy;

    @Param(Workload.LINEAR)
    public String cost;

    @Param("ranking")
    public String contender;

    private @Nullable SlotDecider decider;
    private long slot;

    /** Creates a new decider and runs slot 0, which sorts the fleet and so is not timed. */
    final void start(int sources) {
      decider = null;
      Workload workload = new Workload(sources, budget, distinct, policy, cost);
      decider =
          switch (contender) {
            case "scan" -> SlotDecider.scan(workload);
            case "whole" -> SlotDecider.whole(workload.fleet());
            default -> SlotDecider.ranking(workload);
          };
      slot = 0;
      runSlots(1);
    }

    final int runSlots(long slots) {
      SlotDecider current = requireNonNull(decider);
      int sum = 0;
      for (long end = slot + slots; slot < end; slot++) {
        sum += current.runSlot(slot);
      }
      return sum;
    }
  }

  /** Times after two polls per source on average. A full scan skips them: its time is constant. */
  public static class SteadyState extends DeciderState {
    @Setup(Level.Trial)
    public void reachSteadyState() {
      start(size);
      runSlots(contender.equals("scan") ? 0 : 2L * size / budget);
    }
  }

  /** Starts each iteration with a new fleet, after the JIT compiler has warmed up. */
  public static class StartUpState extends DeciderState {
    @Setup(Level.Trial)
    public void warmUp() {
      for (int repeat = 0; repeat < 10; repeat++) {
        start(Math.min(size, 50_000));
        runSlots(30_000 / budget);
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
  public int steady(SteadyState run) {
    return run.runSlots(1);
  }

  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @OperationsPerInvocation(FIRST_SLOTS)
  @Warmup(iterations = 1)
  @Measurement(iterations = 2)
  public int first(StartUpState run) {
    return run.runSlots(FIRST_SLOTS);
  }
}
