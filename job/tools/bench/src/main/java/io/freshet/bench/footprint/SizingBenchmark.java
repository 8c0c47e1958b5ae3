package io.freshet.bench.footprint;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.loop.ClosedLoopDriver;
import io.freshet.bench.loop.KafkaFlinkTestbed;
import io.freshet.core.fleet.Fleet;
import io.freshet.embedded.RunningJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.TerminalTable;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

/** Measures heap and checkpoint size per cell, and CPU time per slot and poll, with 100 cells. */
@Command(name = "sizing", description = "The cost of a cell, a slot and a poll.")
public final class SizingBenchmark implements Runnable {
  private static final int CELLS = 100;
  private static final int SOURCES_PER_CELL = 10_000;
  private static final int BUDGET = 100;
  private static final Duration SLOT_LENGTH = Duration.ofMillis(250);
  private static final Duration MEASURED_TIME = Duration.ofSeconds(30);

  private record Usage(long heapBytes, long stateBytes, double slotCpuMicros) {}

  @Override
  public void run() {
    try (KafkaFlinkTestbed testbed = new KafkaFlinkTestbed()) {
      Usage full = measure(testbed, BUDGET);
      Usage least = measure(testbed, 1);
      double pollCpuMicros = (full.slotCpuMicros - least.slotCpuMicros) / (BUDGET - 1);
      ResultPrinter.print(
          "100 cells of 10,000 distinct sources, each with a slot every 250 ms",
          new TerminalTable(1, "", "budget 1", "budget " + BUDGET)
              .row("heap of a cell, bytes", least.heapBytes, full.heapBytes)
              .row("checkpoint of a cell, bytes", least.stateBytes, full.stateBytes)
              .row("a slot, core us", least.slotCpuMicros, full.slotCpuMicros)
              .row("each further poll, core us", "", pollCpuMicros));
    }
  }

  // The job is closed inside the try block, to measure how much heap that frees.
  @SuppressWarnings("try")
  private static Usage measure(KafkaFlinkTestbed testbed, int budget) {
    Workload each = new Workload(SOURCES_PER_CELL, budget, true, "adaptive");
    Fleet fleet =
        Fleet.of(
            each.settings(),
            IntStream.range(0, CELLS)
                .boxed()
                .flatMap(cell -> each.sources("cell-" + cell).stream())
                .toList());
    KafkaAccess kafka = testbed.newTopics();
    try (RunningJob job = testbed.start(fleet, kafka);
        ClosedLoopDriver driver = new ClosedLoopDriver(fleet, kafka, SLOT_LENGTH)) {
      driver.warmUp(MEASURED_TIME.multipliedBy(2));
      long cpuBeforeNanos = ResourceUsage.flinkTaskCpuNanos();
      driver.runFor(MEASURED_TIME);
      double micros = (ResourceUsage.flinkTaskCpuNanos() - cpuBeforeNanos) / 1e3 / driver.slots();
      long stateBytes = ResourceUsage.checkpointBytes(job.checkpoint().join());
      long heapBytes = ResourceUsage.liveHeapBytes();
      job.close();
      // Flink releases a task's memory only some time after its job has ended.
      LockSupport.parkNanos(Duration.ofSeconds(10).toNanos());
      return new Usage(
          (heapBytes - ResourceUsage.liveHeapBytes()) / CELLS, stateBytes / CELLS, micros);
    }
  }
}
