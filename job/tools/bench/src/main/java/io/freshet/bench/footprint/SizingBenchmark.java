package io.freshet.bench.footprint;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.loop.LockStepDriver;
import io.freshet.bench.loop.Testbed;
import io.freshet.core.fleet.Fleet;
import io.freshet.embedded.RunningJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.TerminalTable;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

/** What a cell takes of the heap, and a slot and a poll of the cores, in a job of many cells. */
@Command(name = "sizing", description = "The cost of a cell, a slot and a poll.")
public final class SizingBenchmark implements Runnable {
  private static final int CELLS = 100;
  private static final int SOURCES = 10_000;
  private static final int BUDGET = 100;
  private static final Duration PACE = Duration.ofMillis(250);
  private static final Duration TIME = Duration.ofSeconds(30);

  private record Costs(long heap, long state, double coreMicros) {}

  @Override
  public void run() {
    try (Testbed testbed = new Testbed()) {
      Costs full = measure(testbed, BUDGET);
      Costs least = measure(testbed, 1);
      double poll = (full.coreMicros - least.coreMicros) / (BUDGET - 1);
      ResultPrinter.print(
          "100 cells of 10,000 distinct sources, each with a slot every 250 ms",
          new TerminalTable(1, "", "budget 1", "budget " + BUDGET)
              .row("heap of a cell, bytes", least.heap, full.heap)
              .row("checkpoint of a cell, bytes", least.state, full.state)
              .row("a slot, core us", least.coreMicros, full.coreMicros)
              .row("each further poll, core us", "", poll));
    }
  }

  // The job is closed early, to see what it took of the heap.
  @SuppressWarnings("try")
  private static Costs measure(Testbed testbed, int budget) {
    Workload each = new Workload(SOURCES, budget, true, "adaptive");
    Fleet fleet =
        Fleet.of(
            each.settings(),
            IntStream.range(0, CELLS)
                .boxed()
                .flatMap(cell -> each.sources("cell-" + cell).stream())
                .toList());
    KafkaAccess kafka = testbed.newTopics();
    try (RunningJob job = testbed.start(fleet, kafka);
        LockStepDriver driver = new LockStepDriver(fleet, kafka, PACE)) {
      driver.warmUp(TIME.multipliedBy(2));
      long before = MemoryUsage.nanosOfFlinkTasks();
      driver.play(TIME);
      double micros = (MemoryUsage.nanosOfFlinkTasks() - before) / 1e3 / driver.slots();
      long state = MemoryUsage.sizeOf(job.checkpoint().join());
      long heap = MemoryUsage.heap();
      job.close();
      // Flink lets go of a task some time after its job has ended.
      LockSupport.parkNanos(Duration.ofSeconds(10).toNanos());
      return new Costs((heap - MemoryUsage.heap()) / CELLS, state / CELLS, micros);
    }
  }
}
