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
 * Measures the latency from tick to command, with checkpoints and metrics on. An {@link
 * EchoScheduler} runs beside the job, half a slot later, as a baseline under the same machine load.
 */
@Command(
    name = "latency",
    description = "Tick to command on a fixed clock, against a bare echo and the smallest fleet.")
public final class LatencyBenchmark implements Runnable {
  private static final Duration SLOT_LENGTH = Duration.ofMillis(20);
  private static final int WORST_SLOTS = 5;

  /** One metrics report per checkpoint interval: more often than a large cell's default. */
  private static final int METRICS_EVERY_SLOTS = 500;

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
  private int historySlots;

  @Option(
      names = "--warm-up",
      defaultValue = "15000",
      description = "Slots at full speed for the JIT compiler, once. Default: ${DEFAULT-VALUE}.")
  private int warmUpSlots;

  private record Latencies(LatencyHistogram job, LatencyHistogram echo) {}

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
    try (KafkaFlinkTestbed testbed = new KafkaFlinkTestbed()) {
      // An unreported warm-up: on two cores, JIT compilation of Kafka and Flink takes minutes.
      measure(testbed, new Workload(100_000, 100, true, "adaptive"), warmUpSlots, 500);
      for (Workload workload : workloads) {
        Latencies run = measure(testbed, workload, warmUpSlots / 10, slots);
        double worst = run.job.meanOfWorstMs(WORST_SLOTS);
        double smallest = worstOfSmallest.computeIfAbsent(workload.ofSize(0), first -> worst);
        addRow(table, "echo", workload, run.echo, "", "");
        addRow(
            table,
            workload.policy(),
            workload,
            run.job,
            ResultPrinter.ratio(run.job.percentileMs(50) / run.echo.percentileMs(50)),
            ResultPrinter.ratio(worst / smallest));
      }
    }
    ResultPrinter.print("Milliseconds from when a tick was due to its command", table);
  }

  private static void addRow(
      TerminalTable table,
      String name,
      Workload workload,
      LatencyHistogram times,
      String median,
      String worst) {
    Object[] row = {
      name,
      workload.kind(),
      workload.size(),
      workload.budget(),
      times.percentileMs(50),
      times.percentileMs(99.9),
      times.percentileMs(100),
      times.meanOfWorstMs(WORST_SLOTS),
      median,
      worst
    };
    System.err.println(Arrays.toString(row));
    table.row(row);
  }

  // The echo scheduler is never referenced in the try block: it is reached through Kafka.
  @SuppressWarnings("try")
  private Latencies measure(KafkaFlinkTestbed testbed, Workload workload, int untimed, int timed) {
    KafkaAccess jobTopics = testbed.newTopics();
    KafkaAccess echoTopics = testbed.newTopics();
    Tick first = publishHistory(workload, jobTopics);
    try (TopicReader commands = new TopicReader(jobTopics, List.of(Topic.COMMANDS));
        RunningJob job = testbed.start(reportingOften(workload.fleet()), jobTopics);
        EchoScheduler echo = new EchoScheduler(workload, echoTopics)) {
      BacklogGenerator.awaitCatchUp(historySlots, commands);
      try (FixedClockGateway ofJob = new FixedClockGateway(workload, jobTopics, first);
          FixedClockGateway ofEcho =
              new FixedClockGateway(workload, echoTopics, Tick.of(first.cell(), 0, 0))) {
        runBoth(ofJob, ofEcho, Duration.ZERO, untimed);
        // Collects the garbage of start-up now, so that it causes no pause in the timed slots.
        ManagementFactory.getMemoryMXBean().gc();
        runBoth(ofJob, ofEcho, SLOT_LENGTH, 100);
        Latencies run = runBoth(ofJob, ofEcho, SLOT_LENGTH, timed);
        job.checkHealth();
        return run;
      }
    }
  }

  private Tick publishHistory(Workload workload, KafkaAccess kafka) {
    BacklogGenerator backlog = new BacklogGenerator(workload);
    backlog.publish(historySlots, true, kafka);
    return backlog.nextTick();
  }

  private static Fleet reportingOften(Fleet fleet) {
    FleetSettings given = fleet.settings();
    return fleet.with(
        new FleetSettings(
            given.budget(), given.policy(), given.pollTimeout(), METRICS_EVERY_SLOTS));
  }

  private static Latencies runBoth(
      FixedClockGateway job, FixedClockGateway echo, Duration slotLength, int slots) {
    long startNanos = System.nanoTime() + SLOT_LENGTH.toNanos();
    CompletableFuture<LatencyHistogram> ofEcho =
        CompletableFuture.supplyAsync(
            () -> echo.run(startNanos + slotLength.toNanos() / 2, slotLength, slots),
            task -> new Thread(task, "echo clock").start());
    return new Latencies(job.run(startNanos, slotLength, slots), ofEcho.join());
  }
}
