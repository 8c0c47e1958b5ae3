package io.freshet.bench.scheduler;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.WorkloadOptions;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.program.TerminalTable;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Measures how evenly the scheduler spreads its work over slots. It uses the thread's CPU time, so
 * that pauses of the garbage collector and of the machine do not count.
 */
@Command(name = "slots", description = "The scheduler's CPU time for each slot, upkeep included.")
public final class SlotCpuTimeBenchmark implements Runnable {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  @Mixin private WorkloadOptions grid;

  @Option(
      names = "--slots",
      defaultValue = "30000",
      description = "Slots that are timed, from the second on. Default: ${DEFAULT-VALUE}.")
  private int slots;

  @Override
  public void run() {
    TerminalTable table =
        new TerminalTable(1, "fleet", "sources", "budget", "median", "p99.9", "worst");
    for (Workload workload : grid.workloads(List.of(1_000_000))) {
      // A smaller fleet goes first, so that the JIT compiler has seen every path.
      slotNanos(workload.ofSize(Math.min(workload.size(), 100_000)));
      Histogram nanos = slotNanos(workload);
      table.row(
          workload.kind(),
          workload.size(),
          workload.budget(),
          nanos.getValueAtPercentile(50) / 1e6,
          nanos.getValueAtPercentile(99.9) / 1e6,
          nanos.getMaxValue() / 1e6);
    }
    ResultPrinter.print("Milliseconds of thread CPU time for a slot", table);
  }

  private Histogram slotNanos(Workload workload) {
    // Metrics are off: the job spreads that work between slots, but here one slot would get it all.
    FleetSettings noMetrics =
        new FleetSettings(
            workload.budget(),
            workload.policy(),
            FleetSettings.DEFAULTS.pollTimeout(),
            Limits.SLOT);
    SlotDecider scheduler = SlotDecider.whole(workload.fleet().with(noMetrics));
    // Slot 0 adds the sources, which is part of start-up.
    scheduler.runSlot(0);
    Histogram nanos = new Histogram(3);
    for (long slot = 1; slot <= slots; slot++) {
      long before = THREADS.getCurrentThreadCpuTime();
      scheduler.runSlot(slot);
      nanos.recordValue(THREADS.getCurrentThreadCpuTime() - before);
    }
    return nanos;
  }
}
