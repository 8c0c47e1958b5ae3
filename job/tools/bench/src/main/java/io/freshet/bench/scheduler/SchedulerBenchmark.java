package io.freshet.bench.scheduler;

import static java.util.Objects.requireNonNull;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.WorkloadOptions;
import io.freshet.program.TerminalTable;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Runs {@link SlotBenchmark} for each workload, and prints the speed-ups over a full scan. */
@Command(name = "scheduler", description = "The scheduler alone against a full scan, under JMH.")
public final class SchedulerBenchmark implements Callable<Integer> {
  @Mixin private WorkloadOptions grid;

  @Override
  public Integer call() throws RunnerException {
    TerminalTable table =
        new TerminalTable(
            0,
            "sources",
            "budget",
            "kind",
            "policy",
            "scan us",
            "first slots",
            "steady",
            "whole",
            "bytes/slot");
    for (Workload workload : grid.workloads(List.of(1000, 100_000, 1_000_000))) {
      double scanMicros = measure("steady", workload, "scan").getPrimaryResult().getScore();
      RunResult steady = measure("steady", workload, "ranking");
      // Only in a large fleet does the first round of polls last long enough to be timed.
      boolean hasLongStartUp = workload.size() / workload.budget() >= SlotBenchmark.FIRST_SLOTS;
      Object[] row = {
        workload.size(),
        workload.budget(),
        workload.kind(),
        workload.policy(),
        scanMicros,
        hasLongStartUp ? speedUp(scanMicros, measure("first", workload, "ranking")) : "-",
        speedUp(scanMicros, steady),
        speedUp(scanMicros, measure("steady", workload, "whole")),
        Math.round(
            requireNonNull(steady.getSecondaryResults().get("gc.alloc.rate.norm")).getScore())
      };
      System.err.println(Arrays.toString(row));
      table.row(row);
    }
    ResultPrinter.print("Decisions a second, as a multiple of the full scan's", table);
    return 0;
  }

  private static String speedUp(double scanMicros, RunResult result) {
    return ResultPrinter.ratio(scanMicros / result.getPrimaryResult().getScore());
  }

  private static RunResult measure(String phase, Workload workload, String contender)
      throws RunnerException {
    return new Runner(
            new OptionsBuilder()
                .include(SlotBenchmark.class.getName() + "." + phase)
                .param("size", Integer.toString(workload.size()))
                .param("budget", Integer.toString(workload.budget()))
                .param("distinct", Boolean.toString(workload.distinct()))
                .param("policy", workload.policy())
                .param("cost", workload.cost())
                .param("contender", contender)
                .forks(1)
                .jvmArgs("-Xms2g", "-Xmx2g", "-XX:+UseParallelGC")
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle();
  }
}
