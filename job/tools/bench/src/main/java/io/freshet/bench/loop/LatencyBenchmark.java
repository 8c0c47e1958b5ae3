package io.freshet.bench.loop;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.WorkloadOptions;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.embedded.RunningJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.program.TerminalTable;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Tick to command on a fixed clock, with checkpoints and metrics on. An echo is played beside each
 * job, half a slot later, so that both meet the same machine.
 */
@Command(
    name = "latency",
    description = "Tick to command on a fixed clock, against a bare echo and the smallest fleet.")
public final class LatencyBenchmark implements Runnable {
  private static final Duration SLOT = Duration.ofMillis(20);
  private static final int WORST = 5;

  /** As often as a checkpoint, which is more often than a large cell reports by default. */
  private static final int METRICS_EVERY = 500;

  @Mixin private WorkloadOptions grid;

  @Option(
      names = "--slots",
      defaultValue = "3500",
      description = "Slots that are timed; 500 span a checkpoint. Default: ${DEFAULT-VALUE}.")
  private int slots;

  @Option(
      names = "--history",
      defaultValue = "20000",
      description = "Slots that the fleet has behind it. Default: ${DEFAULT-VALUE}.")
  private int history;

  @Option(
      names = "--warm-up",
      defaultValue = "15000",
      description = "Slots at full speed for the JIT compiler, once. Default: ${DEFAULT-VALUE}.")
  private int warmUp;

  private record Run(Latencies job, Latencies echo) {}

  @Override
  public void run() {
    TerminalTable table =
        new TerminalTable(
            2,
            "answered by",
            "fleet",
            "sources",
            "budget",
            "median",
            "p99.9",
            "worst",
            "five worst",
            "median/echo",
            "five worst/smallest");
    List<Workload> workloads = grid.workloads(List.of(1000, 1_000_000));
    Map<Workload, Double> worstOfSmallest = new HashMap<>();
    try (Testbed testbed = new Testbed()) {
      // On two cores the JIT compiler takes minutes over Kafka and Flink, and competes until then.
      measure(testbed, new Workload(100_000, 100, true, "adaptive"), warmUp, 500);
      for (Workload workload : workloads) {
        Run run = measure(testbed, workload, warmUp / 10, slots);
        double worst = run.job.meanOfWorst(WORST);
        double smallest = worstOfSmallest.computeIfAbsent(workload.ofSize(0), first -> worst);
        addRow(table, "echo", workload, run.echo, "", "");
        addRow(
            table,
            workload.policy(),
            workload,
            run.job,
            ResultPrinter.ratio(run.job.at(50) / run.echo.at(50)),
            ResultPrinter.ratio(worst / smallest));
      }
    }
    ResultPrinter.print("Milliseconds from when a tick was due to its command", table);
  }

  private static void addRow(
      TerminalTable table,
      String name,
      Workload workload,
      Latencies times,
      String median,
      String worst) {
    Object[] row = {
      name,
      workload.kind(),
      workload.size(),
      workload.budget(),
      times.at(50),
      times.at(99.9),
      times.at(100),
      times.meanOfWorst(WORST),
      median,
      worst
    };
    System.err.println(Arrays.toString(row));
    table.row(row);
  }

  // The echo is used by way of its topics.
  @SuppressWarnings("try")
  private Run measure(Testbed testbed, Workload workload, int untimed, int timed) {
    KafkaAccess jobTopics = testbed.newTopics();
    KafkaAccess echoTopics = testbed.newTopics();
    Tick first = publishHistory(workload, jobTopics);
    try (TopicReader commands = new TopicReader(jobTopics, List.of(Topic.COMMANDS));
        RunningJob job = testbed.start(reportingOften(workload.fleet()), jobTopics);
        EchoScheduler echo = new EchoScheduler(workload, echoTopics)) {
      BacklogGenerator.rateOfRepeats(history, commands);
      try (FixedClockGateway ofJob = new FixedClockGateway(workload, jobTopics, first);
          FixedClockGateway ofEcho =
              new FixedClockGateway(workload, echoTopics, Tick.of(first.cell(), 0, 0))) {
        playBoth(ofJob, ofEcho, Duration.ZERO, untimed);
        // What start-up has left in the heap is not the job's steady load.
        ManagementFactory.getMemoryMXBean().gc();
        playBoth(ofJob, ofEcho, SLOT, 100);
        Run run = playBoth(ofJob, ofEcho, SLOT, timed);
        job.checkHealth();
        return run;
      }
    }
  }

  private Tick publishHistory(Workload workload, KafkaAccess kafka) {
    BacklogGenerator backlog = new BacklogGenerator(workload);
    backlog.publish(history, true, kafka);
    return backlog.nextTick();
  }

  private static Fleet reportingOften(Fleet fleet) {
    FleetSettings given = fleet.settings();
    return fleet.with(
        new FleetSettings(given.budget(), given.policy(), given.pollTimeout(), METRICS_EVERY));
  }

  private static Run playBoth(
      FixedClockGateway job, FixedClockGateway echo, Duration slotLength, int slots) {
    long start = System.nanoTime() + SLOT.toNanos();
    CompletableFuture<Latencies> ofEcho =
        CompletableFuture.supplyAsync(
            () -> echo.play(start + slotLength.toNanos() / 2, slotLength, slots),
            task -> new Thread(task, "echo clock").start());
    return new Run(job.play(start, slotLength, slots), ofEcho.join());
  }
}
