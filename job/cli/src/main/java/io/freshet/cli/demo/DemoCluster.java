package io.freshet.cli.demo;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.cli.output.Progress;
import io.freshet.cli.play.SimulatedCell;
import io.freshet.cli.play.SimulatedFleetGateway;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.KafkaJob;
import io.freshet.gateway.JobKafkaClient;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.CommandLifetime;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/** The embedded Kafka and Flink of {@code freshet demo}, on which policies run one by one. */
public final class DemoCluster {
  private static final Duration HEALTH_CHECK_AFTER = Duration.ofSeconds(2);

  private final CommandLifetime lifetime;
  private final int parallelism;
  private final PrintWriter err;
  private final EmbeddedBroker broker;
  private final EmbeddedFlink flink;

  /** Starts Kafka and Flink in parallel. Both are closed when {@code lifetime} ends. */
  public DemoCluster(CommandLifetime lifetime, int parallelism, PrintWriter err) {
    this.lifetime = lifetime;
    this.parallelism = parallelism;
    this.err = err;
    Path scratch = lifetime.scratchFolder();
    err.println("Starting Kafka and Flink...");
    CompletableFuture<EmbeddedFlink> starting =
        CompletableFuture.supplyAsync(
            () -> EmbeddedFlink.start(scratch, parallelism, Map.of()),
            task -> new Thread(task, "flink-start").start());
    try {
      broker = lifetime.own(EmbeddedBroker.start(scratch, EmbeddedBroker.ANY_PORT, Map.of()));
    } finally {
      flink = lifetime.own(starting.join());
    }
  }

  /** Each policy has its own topic prefix, so that the runs do not see each other. */
  public KafkaAccess topicsOf(String policy) {
    return new KafkaAccess(broker.address(), KafkaAccess.DEFAULT_PREFIX + "-" + policy, Map.of());
  }

  /** Runs a policy to the end of the scenario, or until the lifetime ends. */
  public DemoRunResult run(Scenario scenario, String policy, Consumer<Command> decisions) {
    KafkaAccess kafka = topicsOf(policy);
    KafkaJob job =
        KafkaJob.of(scenario.fleet().with(scenario.fleet().settings().withPolicy(policy)), kafka);
    job.prepareKafka();
    List<SimulatedCell> cells = SimulatedCell.of(scenario, cell -> Tick.of(cell, 0, 0));
    Histogram latency = new Histogram(3);
    try (RunningJob running = flink.run(parallelism, job::addTo);
        JobKafkaClient link = new JobKafkaClient(kafka);
        Progress progress = new Progress(err, policy, scenario.slots() * cells.size())) {
      err.printf(
              Locale.ROOT,
              "Polling %,d sources for %,d slots with the policy %s...%n",
              scenario.fleet().size(),
              scenario.slots(),
              policy)
          .flush();
      new SimulatedFleetGateway(link, cells, Tick.UNSAID)
          .run(
              scenario.slots(),
              Duration.ZERO,
              new SimulatedFleetGateway.Watcher() {
                @Override
                public void onCommand(
                    Command command, SourceStatistics scorecard, long latencyNanos) {
                  latency.recordValue(latencyNanos / 1000);
                  decisions.accept(command);
                  progress.update(latency.getTotalCount());
                }

                @Override
                public void onSilence(Duration silence) {
                  if (silence.compareTo(HEALTH_CHECK_AFTER) > 0) {
                    running.checkHealth();
                  }
                }

                @Override
                public boolean shouldStop() {
                  return lifetime.isEnding();
                }
              });
    }
    return new DemoRunResult(SimulatedCell.resultOf(policy, cells), latency);
  }
}
