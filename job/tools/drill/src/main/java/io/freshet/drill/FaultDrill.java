package io.freshet.drill;

import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.UnicodeText;
import io.freshet.gateway.JobKafkaClient;
import io.freshet.gateway.ResumePointFinder;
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

/** Runs Kafka, a Flink cluster and a gateway, kills each in turn, and records the topics. */
final class FaultDrill {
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
  FaultDrill(
      ScriptRunner scripts, Path fleet, boolean full, CommandLifetime lifetime, PrintWriter out) {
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
    CommandGapMeter gaps = lifetime.own(new CommandGapMeter(kafka));
    ScriptRunner.Child gateway = startGateway();
    waitFor("the first commands", gaps.after(STEADY_SLOTS, DrillFleet.CELLS));
    // Make sure that the job will restore a checkpoint that has state and is some slots old.
    int checkpoints = cluster.completedCheckpoints(job);
    waitFor("a checkpoint", () -> cluster.completedCheckpoints(job) > checkpoints);
    waitFor("more commands", gaps.after(STEADY_SLOTS / 3, DrillFleet.CELLS));
    gaps.takeLongestGap();

    cluster.killTaskManagerOf(job);
    awaitRecovery("TaskManager killed", gaps);

    if (full) {
      failOver(cluster, job, gaps);
      loseEachBroker(gaps);
    } else {
      brokers.kill(0);
      brokers.restart(0);
      waitFor("Kafka", brokers::areReady);
      awaitRecovery("Kafka killed and restarted", gaps);
    }

    gateway.kill();
    gateway = startGateway();
    awaitRecovery("gateway killed and restarted", gaps);

    String resumed = cluster.submit(jobArguments(3, "--savepoint", cluster.stopWithSavepoint(job)));
    awaitRecovery("savepoint, parallelism 2 to " + cluster.parallelism(resumed), gaps);

    gateway.close();
    askForFinalMetrics();
    scripts.start("freshet", "record", "--kafka", kafka.servers(), recording).result();
  }

  private Object[] jobArguments(int parallelism, Object... first) {
    List<Object> arguments = new ArrayList<>(List.of(first));
    arguments.addAll(List.of("-Dexecution.checkpointing.interval=4s", fleet));
    arguments.addAll(
        List.of("--kafka", kafka.servers(), "--parallelism", parallelism, "--shards", 3));
    return arguments.toArray();
  }

  private void failOver(DrillCluster cluster, String job, CommandGapMeter gaps) {
    cluster.killJobManager();
    // Tasks keep running until they notice the loss, so new commands alone prove no recovery.
    waitFor("the standby to restore the job", () -> cluster.hasRestored(job));
    awaitRecovery("JobManager killed, with a standby", gaps);
  }

  /** Kills and restarts each broker in turn, so that the active controller is killed too. */
  private void loseEachBroker(CommandGapMeter gaps) {
    for (int node = 0; node < brokers.count(); node++) {
      brokers.kill(node);
      awaitRecovery("broker " + (node + 1) + " of " + brokers.count() + " killed", gaps);
      brokers.restart(node);
      waitFor("Kafka", brokers::areReady);
      waitFor("the broker to catch up", brokers::areInSync);
    }
  }

  private ScriptRunner.Child startGateway() {
    Object[] arguments = {
      "gateway", fleet, "--kafka", kafka.servers(), "--simulate", "--pace=10ms"
    };
    return lifetime.own(scripts.start("freshet", arguments));
  }

  private void awaitRecovery(String fault, CommandGapMeter gaps) {
    waitFor("commands after: " + fault, gaps.after(STEADY_SLOTS, DrillFleet.CELLS));
    out.printf(
        Locale.ROOT, "%-34s outage %5.1f s%n", fault, gaps.takeLongestGap().toMillis() / 1000.0);
  }

  /** Sends one more tick for each cell, so that the final metrics include the last receipts. */
  private void askForFinalMetrics() {
    Map<String, Tick> awaited = new HashMap<>(ResumePointFinder.nextTicks(kafka, DrillFleet.CELLS));
    try (JobKafkaClient link = new JobKafkaClient(kafka);
        TopicReader metrics = new TopicReader(kafka, List.of(Topic.METRICS))) {
      awaited.values().forEach(tick -> link.send(tick.withMetrics()));
      waitFor(
          "the final metrics",
          () -> {
            for (RawMessage message : metrics.poll(Duration.ofMillis(100))) {
              ObjectFields fields =
                  ObjectFields.of(
                      DocumentParser.json(UnicodeText.decode(message.value())), "metrics");
              long slot = fields.wholeNumber("slot", 0, Long.MAX_VALUE);
              awaited.computeIfPresent(
                  fields.text("cell"), (cell, tick) -> tick.slot() == slot ? null : tick);
            }
            return awaited.isEmpty();
          });
    }
  }

  private void waitFor(String what, BooleanSupplier condition) {
    long deadlineNanos = System.nanoTime() + TIMEOUT.toNanos();
    while (!condition.getAsBoolean()) {
      if (lifetime.awaitEnd(Duration.ofMillis(100))) {
        throw new IllegalStateException("stopped while waiting for " + what);
      }
      if (System.nanoTime() - deadlineNanos > 0) {
        throw new IllegalStateException("waited " + TIMEOUT.toSeconds() + " s in vain for " + what);
      }
    }
  }
}
