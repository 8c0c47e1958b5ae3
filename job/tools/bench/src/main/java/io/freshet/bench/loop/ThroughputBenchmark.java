package io.freshet.bench.loop;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.message.Topic;
import io.freshet.embedded.RunningJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.program.TerminalTable;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;

/** Measures slots per second on a backlog in Kafka, and with a gateway that awaits each command. */
@Command(name = "throughput", description = "Slots a second, in the closed loop and on a backlog.")
public final class ThroughputBenchmark implements Runnable {
  private static final Duration MEASURED_TIME = Duration.ofSeconds(12);

  /** A backlog has this many slots, divided by the square root of the budget. */
  private static final int BACKLOG_SLOTS = 300_000;

  @Override
  public void run() {
    TerminalTable table =
        new TerminalTable(0, "budget", "closed loop", "backlog", "over closed loop");
    try (KafkaFlinkTestbed testbed = new KafkaFlinkTestbed()) {
      // An unreported run, to warm up the JIT compiler.
      backlogRate(testbed, workloadOf(10));
      for (int budget : List.of(1, 100)) {
        double backlog = backlogRate(testbed, workloadOf(budget));
        double live = closedLoopRate(testbed, workloadOf(budget).fleet());
        table.row(budget, live, backlog, ResultPrinter.ratio(backlog / live));
      }
    }
    ResultPrinter.print("Slots a second at 100,000 distinct sources", table);
  }

  private static Workload workloadOf(int budget) {
    return new Workload(100_000, budget, true, "adaptive");
  }

  private static double closedLoopRate(KafkaFlinkTestbed testbed, Fleet fleet) {
    KafkaAccess kafka = testbed.newTopics();
    try (RunningJob job = testbed.start(fleet, kafka);
        ClosedLoopDriver driver = new ClosedLoopDriver(fleet, kafka, Duration.ZERO)) {
      driver.warmUp(MEASURED_TIME.dividedBy(2));
      driver.runFor(MEASURED_TIME);
      job.checkHealth();
      return driver.slotsPerSecond();
    }
  }

  private static double backlogRate(KafkaFlinkTestbed testbed, Workload workload) {
    KafkaAccess kafka = testbed.newTopics();
    int slots = (int) (BACKLOG_SLOTS / Math.sqrt(workload.budget()));
    new BacklogGenerator(workload).publish(slots, true, kafka);
    try (TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
        RunningJob job = testbed.start(workload.fleet(), kafka)) {
      double rate = BacklogGenerator.awaitCatchUp(slots, commands);
      job.checkHealth();
      return rate;
    }
  }
}
