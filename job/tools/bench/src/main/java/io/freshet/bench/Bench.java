package io.freshet.bench;

import io.freshet.bench.bus.BusBenchmark;
import io.freshet.bench.footprint.MemoryBenchmark;
import io.freshet.bench.footprint.SizingBenchmark;
import io.freshet.bench.loop.LatencyBenchmark;
import io.freshet.bench.loop.ThroughputBenchmark;
import io.freshet.bench.paper.PaperBenchmark;
import io.freshet.bench.pipeline.PipelineSimulationCommand;
import io.freshet.bench.policy.PolicyBenchmark;
import io.freshet.bench.replay.ReplayBenchmark;
import io.freshet.bench.scheduler.SchedulerBenchmark;
import io.freshet.bench.scheduler.SlotCpuTimeBenchmark;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The command line of {@code deploy/bench}. Without a subcommand it runs the speed and memory
 * benchmarks and the pipeline simulation.
 */
@Command(
    name = "bench",
    mixinStandardHelpOptions = true,
    subcommandsRepeatable = true,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = {
      SchedulerBenchmark.class,
      SlotCpuTimeBenchmark.class,
      LatencyBenchmark.class,
      ThroughputBenchmark.class,
      MemoryBenchmark.class,
      SizingBenchmark.class,
      ReplayBenchmark.class,
      PolicyBenchmark.class,
      BusBenchmark.class,
      PaperBenchmark.class,
      PipelineSimulationCommand.class
    })
public final class Bench implements Callable<Integer> {
  private Bench() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new Bench()).execute(args));
  }

  @Override
  public Integer call() {
    return Stream.of("scheduler", "slots", "latency", "throughput", "memory", "sizing", "pipeline")
        .mapToInt(name -> new CommandLine(new Bench()).execute(name))
        .max()
        .orElseThrow();
  }
}
