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
import io.freshet.upgrade.Migration;
import java.io.IOException;
import java.io.PrintWriter;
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
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code freshet run}. */
@Command(name = "run", description = "Run the job on an embedded Flink, until Ctrl-C.")
public final class RunCommand implements Callable<Integer> {
  private static final String RESTORE_FROM = StateRecoveryOptions.SAVEPOINT_PATH.key();
  private static final Duration CHECK_EVERY = Duration.ofSeconds(2);

  @Spec private CommandSpec spec;

  @Mixin private JobOptions options;

  @Option(
      names = "--flink-property",
      paramLabel = "KEY=VALUE",
      description = "A Flink setting, such as state.backend.type=rocksdb.")
  private Map<String, String> flinkSettings = Map.of();

  @Override
  public Integer call() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    try (CommandLifetime lifetime = new CommandLifetime()) {
      RunningJob job = start(lifetime, err);
      while (!lifetime.awaitEnd(CHECK_EVERY)) {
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
        err.println(outcome);
      }
    }
    return 0;
  }

  /** Apart from {@link #call}, so that the fleet is not held in memory while the job runs. */
  private RunningJob start(CommandLifetime lifetime, PrintWriter err) throws IOException {
    KafkaJob job = options.toJob();
    StarvedSources.warnings(job.fleet()).forEach(warning -> err.println("warning: " + warning));
    int parallelism = options.parallelism().orElse(1);
    options
        .state()
        .filter(folder -> !folder.contains(":/"))
        .ifPresent(folder -> lifetime.own(FolderLock.take("--state", Path.of(folder))));
    KafkaStartupRetry wait =
        new KafkaStartupRetry(
            options.kafkaWait().orElse(KafkaStartupRetry.USUAL), lifetime::isEnding);
    job.prepareKafka(wait);
    Map<String, String> settings = withMigratedState(lifetime, err);
    EmbeddedFlink flink =
        lifetime.own(EmbeddedFlink.start(lifetime.scratchFolder(), parallelism, settings));
    RunningJob running =
        lifetime.own(
            flink.run(parallelism, (env, scratchFile) -> job.addTo(env, scratchFile, wait)));
    err.printf(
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
   * The Flink settings, with a migrated copy in place of state of an earlier format. The copy can
   * be temporary: until the job's first checkpoint, the next start would only make it again.
   */
  private Map<String, String> withMigratedState(CommandLifetime lifetime, PrintWriter err)
      throws IOException {
    Optional<SavedState> old =
        Configuration.fromMap(flinkSettings)
            .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
            .or(() -> options.state().flatMap(folder -> new StateFolder(folder).newest()))
            .map(SavedState::at)
            .filter(SavedState::needsMigration);
    Map<String, String> settings = new HashMap<>(flinkSettings);
    if (old.isPresent()) {
      err.println(
          "Resuming from "
              + UserText.printable(old.get().path())
              + ", which is of an earlier format. It is migrated, and left as it is.");
      settings.put(RESTORE_FROM, Migration.run(old.get(), lifetime.scratchFolder().toString()));
    }
    return settings;
  }
}
