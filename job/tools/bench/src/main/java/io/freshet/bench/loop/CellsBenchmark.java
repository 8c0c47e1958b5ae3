package io.freshet.bench.loop;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Tick;
import io.freshet.embedded.RunningJob;
import io.freshet.gateway.SchedulerClient;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.TerminalTable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** A thousand cells in one task, with and without a neighbour whose receipts never come. */
@Command(
    name = "cells",
    description = "1,000 cells in one job, with and without a slow one among them.")
public final class CellsBenchmark implements Runnable {
  private static final int CELLS = 1000;
  private static final String SLOW = "slow";
  private static final Duration PACE = Duration.ofMillis(250);
  private static final Duration TIME = Duration.ofSeconds(15);

  // The job is used by way of its topics.
  @SuppressWarnings("try")
  @Override
  public void run() {
    Workload each = new Workload(100, 1, true, "adaptive");
    List<Source> brisk =
        IntStream.range(0, CELLS)
            .boxed()
            .flatMap(cell -> each.sources("cell-" + cell).stream())
            .toList();
    Fleet played = Fleet.of(FleetSettings.DEFAULTS, brisk);
    TerminalTable table = new TerminalTable(1, "", "slots a second", "median ms", "p99 ms");
    try (Testbed testbed = new Testbed()) {
      KafkaAccess kafka = testbed.newTopics();
      try (RunningJob job =
              testbed.start(
                  Fleet.of(
                      FleetSettings.DEFAULTS,
                      Stream.concat(brisk.stream(), each.sources(SLOW).stream()).toList()),
                  kafka);
          LockStepDriver driver = new LockStepDriver(played, kafka, PACE);
          SchedulerClient slow = new SchedulerClient(kafka)) {
        driver.warmUp(TIME.multipliedBy(3));
        driver.play(TIME);
        double[] alone = figures(driver);
        driver.warmUp(Duration.ZERO);
        // Each of its ticks waits out the whole grace time, and more pile up behind.
        ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
        AtomicLong slot = new AtomicLong();
        Future<?> ticking =
            clock.scheduleAtFixedRate(
                () -> slow.send(Tick.of(SLOW, slot.getAndIncrement(), 1)),
                0,
                PACE.toMillis(),
                TimeUnit.MILLISECONDS);
        driver.play(TIME);
        ticking.cancel(false);
        clock.shutdown();
        double[] beside = figures(driver);
        table
            .row("alone", alone[0], alone[1], alone[2])
            .row("beside a slow cell", beside[0], beside[1], beside[2]);
        table.row(
            "ratio",
            ResultPrinter.ratio(beside[0] / alone[0]),
            ResultPrinter.ratio(beside[1] / alone[1]),
            ResultPrinter.ratio(beside[2] / alone[2]));
      }
    }
    ResultPrinter.print("1,000 cells of 100 sources, each with a slot every 250 ms", table);
  }

  private static double[] figures(LockStepDriver driver) {
    return new double[] {driver.slotsPerSecond(), driver.latencyAt(50), driver.latencyAt(99)};
  }
}
