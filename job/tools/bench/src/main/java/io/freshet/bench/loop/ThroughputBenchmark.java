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

/** How much faster a job catches up on a backlog than it can run in the closed loop. */
@Command(name = "throughput", description = "Slots a second, in the closed loop and on a backlog.")
public final class ThroughputBenchmark implements Runnable {
  private static final Duration TIME = Duration.ofSeconds(12);

  /** The slots of a backlog are so many, divided by the root of the budget. */
  private static final int BACKLOG = 300_000;

  @Override
  public void run() {
    TerminalTable table =
        new TerminalTable(0, "budget", "closed loop", "backlog", "over closed loop");
    try (Testbed testbed = new Testbed()) {
      // Once for the JIT compiler.
      catchUp(testbed, workloadOf(10));
      for (int budget : List.of(1, 100)) {
        double backlog = catchUp(testbed, workloadOf(budget));
        double live = closedLoop(testbed, workloadOf(budget).fleet());
        table.row(budget, live, backlog, ResultPrinter.ratio(backlog / live));
      }
    }
    ResultPrinter.print("Slots a second at 100,000 distinct sources", table);
  }

  private static Workload workloadOf(int budget) {
    return new Workload(100_000, budget, true, "adaptive");
  }

  private static double closedLoop(Testbed testbed, Fleet fleet) {
    KafkaAccess kafka = testbed.newTopics();
    try (RunningJob job = testbed.start(fleet, kafka);
        LockStepDriver driver = new LockStepDriver(fleet, kafka, Duration.ZERO)) {
      driver.warmUp(TIME.dividedBy(2));
      driver.play(TIME);
      job.checkHealth();
      return driver.slotsPerSecond();
    }
  }

  private static double catchUp(Testbed testbed, Workload workload) {
    KafkaAccess kafka = testbed.newTopics();
    int slots = (int) (BACKLOG / Math.sqrt(workload.budget()));
    new BacklogGenerator(workload).publish(slots, true, kafka);
    try (TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
        RunningJob job = testbed.start(workload.fleet(), kafka)) {
      double rate = BacklogGenerator.rateOfRepeats(slots, commands);
      job.checkHealth();
      return rate;
    }
  }
}
