package io.freshet.cli.command;

import io.freshet.core.bound.StarvedSources;
import io.freshet.core.text.UserText;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.FolderLock;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.KafkaJob;
import io.freshet.flink.options.JobOptions;
import io.freshet.flink.state.SavedState;
import io.freshet.flink.state.StateFolder;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.program.CommandLifetime;
import io.freshet.upgrade.StateMigration;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code freshet run}: runs the job on a Flink cluster inside this process. */
@Command(name = "run", description = "Run the job on an embedded Flink, until Ctrl-C.")
public final class RunCommand extends Subcommand implements Callable<Integer> {
  private static final String RESTORE_FROM = StateRecoveryOptions.SAVEPOINT_PATH.key();
  private static final Duration HEALTH_CHECK_INTERVAL = Duration.ofSeconds(2);

  @Mixin private JobOptions options;

  @Option(
      names = "--flink-property",
      paramLabel = "KEY=VALUE",
      description = "A Flink setting, such as state.backend.type=rocksdb.")
  private Map<String, String> flinkSettings = Map.of();

  @Override
  public Integer call() throws IOException {
    try (CommandLifetime lifetime = new CommandLifetime()) {
      RunningJob job = start(lifetime);
      while (!lifetime.awaitEnd(HEALTH_CHECK_INTERVAL)) {
        job.checkHealth();
      }
      if (options.state().isPresent()) {
        String outcome =
            job.checkpoint()
                .orTimeout(15, TimeUnit.SECONDS)
                .handle(
                    (path, failure) ->
                        failure == null
                            ? "Stopped at a checkpoint."
                            : "Stopped. The next start goes on from the last checkpoint.")
                .join();
        err().println(outcome);
      }
    }
    return 0;
  }

  /** Starts the job. It is a separate method so that the parsed fleet can be garbage-collected. */
  private RunningJob start(CommandLifetime lifetime) throws IOException {
    KafkaJob job = options.toJob();
    StarvedSources.warnings(job.fleet()).forEach(warning -> err().println("warning: " + warning));
    int parallelism = options.parallelism().orElse(1);
    options
        .state()
        .filter(folder -> !folder.contains(":/"))
        .ifPresent(folder -> lifetime.own(FolderLock.take("--state", Path.of(folder))));
    KafkaStartupRetry wait =
        new KafkaStartupRetry(
            options.kafkaWait().orElse(KafkaStartupRetry.USUAL), lifetime::isEnding);
    job.prepareKafka(wait);
    Map<String, String> settings = withMigratedState(lifetime);
    EmbeddedFlink flink =
        lifetime.own(EmbeddedFlink.start(lifetime.scratchFolder(), parallelism, settings));
    RunningJob running =
        lifetime.own(
            flink.run(parallelism, (env, scratchFile) -> job.addTo(env, scratchFile, wait)));
    err()
        .printf(
            Locale.ROOT,
            "Freshet is running: %,d sources, policy %s, topics %s.* on %s. Ctrl-C stops it.%n",
            job.fleet().size(),
            job.fleet().settings().policy(),
            job.kafka().prefix(),
            job.kafka().servers())
        .flush();
    return running;
  }

  /**
   * Returns the Flink settings. If the saved state has an earlier format, they restore a migrated
   * copy. That copy can be temporary, since a restart before the first checkpoint migrates again.
   */
  private Map<String, String> withMigratedState(CommandLifetime lifetime) throws IOException {
    Optional<SavedState> old =
        Configuration.fromMap(flinkSettings)
            .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
            .or(() -> options.state().flatMap(folder -> new StateFolder(folder).newest()))
            .map(SavedState::at)
            .filter(SavedState::needsMigration);
    Map<String, String> settings = new HashMap<>(flinkSettings);
    if (old.isPresent()) {
      err()
          .println(
              "Resuming from "
                  + UserText.printable(old.get().path())
                  + ", which is of an earlier format. It is migrated, and left as it is.");
      settings.put(
          RESTORE_FROM, StateMigration.run(old.get(), lifetime.scratchFolder().toString()));
    }
    return settings;
  }
}
