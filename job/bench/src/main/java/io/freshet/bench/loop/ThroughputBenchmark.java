package io.freshet.bench.loop;

import io.freshet.bench.Figures;
import io.freshet.bench.Workload;
import io.freshet.cli.console.Table;
import io.freshet.cli.embedded.RunningJob;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.message.Topic;
import io.freshet.flink.kafka.KafkaAccess;
import io.freshet.flink.kafka.TopicReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

/** Slots a second at 100,000 sources: in the closed loop, on a backlog, and a record a source. */
@Command(
    name = "throughput",
    description = "Slots a second, against the record-per-source job and on a backlog.")
public final class ThroughputBenchmark implements Runnable {
  private static final Duration TIME = Duration.ofSeconds(12);
  private static final int BACKLOG = 300_000;

  // The jobs are used by way of their topics.
  @SuppressWarnings("try")
  @Override
  public void run() {
    Table table =
        new Table(1, "policy", "record a source", "closed loop", "ratio", "backlog", "ratio");
    try (Testbed testbed = new Testbed()) {
      Fleet plain = fleetOf("whittle");
      KafkaAccess kafka = testbed.newTopics();
      double baseline;
      try (RunningJob job =
          testbed
              .flink()
              .submit(1, Map.of(), (env, scratch) -> RecordPerSourceJob.addTo(env, plain, kafka))) {
        baseline = closedLoop(plain, kafka, TIME);
      }
      // Once for the JIT compiler.
      catchUp(testbed, plain);
      for (String policy : List.of("whittle", "adaptive")) {
        Fleet fleet = fleetOf(policy);
        KafkaAccess topics = testbed.newTopics();
        double live;
        try (RunningJob job = testbed.start(fleet, topics)) {
          live = closedLoop(fleet, topics, TIME.multipliedBy(policy.equals("whittle") ? 4 : 1));
        }
        double backlog = catchUp(testbed, fleet);
        table.row(
            policy,
            baseline,
            live,
            Figures.ratio(live / baseline),
            backlog,
            Figures.ratio(backlog / live));
      }
    }
    Figures.print("Slots a second at 100,000 distinct sources and budget 1", table);
  }

  private static Fleet fleetOf(String policy) {
    return new Workload(100_000, 1, true, policy).fleet();
  }

  private static double closedLoop(Fleet fleet, KafkaAccess kafka, Duration warmUp) {
    try (Driver driver = new Driver(fleet, kafka, Duration.ZERO)) {
      driver.warmUp(warmUp);
      driver.play(TIME);
      return driver.slotsPerSecond();
    }
  }

  // The job is used by way of its topics.
  @SuppressWarnings("try")
  private static double catchUp(Testbed testbed, Fleet fleet) {
    KafkaAccess kafka = testbed.newTopics();
    var last = new Backlog(fleet).publish(BACKLOG, kafka);
    try (TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
        RunningJob job = testbed.start(fleet, kafka)) {
      return Backlog.awaitLast(last, commands);
    }
  }
}
