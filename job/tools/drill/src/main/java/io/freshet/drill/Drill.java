package io.freshet.drill;

import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Fields;
import io.freshet.core.text.UnicodeText;
import io.freshet.gateway.ResumePointFinder;
import io.freshet.gateway.SchedulerClient;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.program.CommandLifetime;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Starts Kafka, a cluster and a gateway, breaks each while the slots run, and records the run. */
final class Drill {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);
  private static final int STEADY_SLOTS = 150;

  private final ScriptRunner scripts;
  private final Path fleet;
  private final CommandLifetime lifetime;
  private final PrintWriter out;
  private final boolean full;
  private final DrillBrokers brokers;
  private final KafkaAccess kafka;

  /** The {@code full} drill has three brokers and a standby JobManager. */
  Drill(ScriptRunner scripts, Path fleet, boolean full, CommandLifetime lifetime, PrintWriter out) {
    this.scripts = scripts;
    this.fleet = fleet;
    this.full = full;
    this.lifetime = lifetime;
    this.out = out;
    this.brokers = lifetime.own(new DrillBrokers(scripts, full ? 3 : 1));
    this.kafka = brokers.access();
  }

  void recordTo(Path recording) {
    DrillCluster cluster = lifetime.own(new DrillCluster(scripts));
    List<Object> options = new ArrayList<>(List.of("--taskmanagers", 2, "--slots", 3));
    options.addAll(full ? cluster.standby() : List.of());
    cluster.start(options.toArray());
    waitFor("Kafka", brokers::areReady);
    String job = cluster.submit(jobArguments(2));
    CommandGapMeter pulse = lifetime.own(new CommandGapMeter(kafka));
    ScriptRunner.Child gateway = startGateway();
    waitFor("the first commands", pulse.after(STEADY_SLOTS, DrillFleet.CELLS));
    // The job is to come back from a checkpoint that has state in it, and is some slots behind.
    int checkpoints = cluster.completedCheckpoints(job);
    waitFor("a checkpoint", () -> cluster.completedCheckpoints(job) > checkpoints);
    waitFor("more commands", pulse.after(STEADY_SLOTS / 3, DrillFleet.CELLS));
    pulse.takeLongestGap();

    cluster.killTaskManagerOf(job);
    recover("TaskManager killed", pulse);

    if (full) {
      failOver(cluster, job, pulse);
      loseEachBroker(pulse);
    } else {
      brokers.kill(0);
      brokers.restart(0);
      waitFor("Kafka", brokers::areReady);
      recover("Kafka killed and restarted", pulse);
    }

    gateway.kill();
    gateway = startGateway();
    recover("gateway killed and restarted", pulse);

    String resumed = cluster.submit(jobArguments(3, "--savepoint", cluster.stopWithSavepoint(job)));
    recover("savepoint, parallelism 2 to " + cluster.parallelism(resumed), pulse);

    gateway.close();
    askForFinalMetrics();
    scripts.start("freshet", "record", "--kafka", kafka.servers(), recording).result();
  }

  private Object[] jobArguments(int parallelism, Object... first) {
    List<Object> arguments = new ArrayList<>(List.of(first));
    arguments.addAll(
        List.of(
            "-Dexecution.checkpointing.interval=4s",
            fleet,
            "--kafka",
            kafka.servers(),
            "--parallelism",
            parallelism,
            "--shards",
            3));
    return arguments.toArray();
  }

  private void failOver(DrillCluster cluster, String job, CommandGapMeter pulse) {
    cluster.killJobManager();
    // The tasks run on until they miss the JobManager, so commands alone do not show a recovery.
    waitFor("the standby to restore the job", () -> cluster.hasRestored(job));
    recover("JobManager killed, with a standby", pulse);
  }

  /** Each in turn, so that the one that leads the others is among them. */
  private void loseEachBroker(CommandGapMeter pulse) {
    for (int node = 0; node < brokers.count(); node++) {
      brokers.kill(node);
      recover("broker " + (node + 1) + " of " + brokers.count() + " killed", pulse);
      brokers.restart(node);
      waitFor("Kafka", brokers::areReady);
      waitFor("the broker to catch up", brokers::areInSync);
    }
  }

  private ScriptRunner.Child startGateway() {
    return lifetime.own(
        scripts.start(
            "freshet",
            "gateway",
            fleet,
            "--kafka",
            kafka.servers(),
            "--simulate",
            "--pace",
            "10ms"));
  }

  private void recover(String fault, CommandGapMeter pulse) {
    waitFor("commands after: " + fault, pulse.after(STEADY_SLOTS, DrillFleet.CELLS));
    out.printf(
        Locale.ROOT, "%-34s outage %5.1f s%n", fault, pulse.takeLongestGap().toMillis() / 1000.0);
  }

  /** One more slot for each cell, which takes in the last receipts. */
  private void askForFinalMetrics() {
    Map<String, Tick> awaited = new HashMap<>(ResumePointFinder.nextTicks(kafka, DrillFleet.CELLS));
    try (SchedulerClient link = new SchedulerClient(kafka);
        TopicReader metrics = new TopicReader(kafka, List.of(Topic.METRICS))) {
      awaited.values().forEach(tick -> link.send(tick.withMetrics()));
      waitFor(
          "the final metrics",
          () -> {
            for (RawMessage message : metrics.poll(Duration.ofMillis(100))) {
              Fields fields =
                  Fields.of(DocumentParser.json(UnicodeText.decode(message.value())), "metrics");
              long slot = fields.wholeNumber("slot", 0, Long.MAX_VALUE);
              awaited.computeIfPresent(
                  fields.text("cell"), (cell, tick) -> tick.slot() == slot ? null : tick);
            }
            return awaited.isEmpty();
          });
    }
  }

  private void waitFor(String what, BooleanSupplier condition) {
    long giveUp = System.nanoTime() + TIMEOUT.toNanos();
    while (!condition.getAsBoolean()) {
      if (lifetime.awaitEnd(Duration.ofMillis(100))) {
        throw new IllegalStateException("stopped while waiting for " + what);
      }
      if (System.nanoTime() - giveUp > 0) {
        throw new IllegalStateException("waited " + TIMEOUT.toSeconds() + " s in vain for " + what);
      }
    }
  }
}
