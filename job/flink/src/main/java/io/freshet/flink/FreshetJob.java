package io.freshet.flink;

import io.freshet.core.bound.StarvedSources;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.flink.options.JobOptions;
import io.freshet.flink.state.StateFolder;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.kafka.SecretRedaction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The main class of {@code freshet-job.jar}. It takes the arguments of {@code freshet run}. */
@Command(name = "flink run freshet-job.jar", sortOptions = false)
public final class FreshetJob {
  private static final Logger LOG = LoggerFactory.getLogger(FreshetJob.class);

  @Mixin private JobOptions options;

  @Option(
      names = "--verbose",
      description = "Accepted as for 'freshet run'; the cluster sets the logging.")
  boolean verbose;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  private FreshetJob() {}

  /**
   * Throws on failure instead of exiting, since in application mode this runs inside the
   * JobManager.
   */
  public static void main(String[] args) throws Exception {
    FreshetJob main = new FreshetJob();
    CommandLine parser =
        new CommandLine(main)
            .setExpandAtFiles(false)
            .registerConverter(Duration.class, Durations::parse);
    try {
      parser.parseArgs(args);
    } catch (CommandLine.ParameterException e) {
      // The cause is left out, since its message has the arguments, passwords included.
      throw new BadInputException(
          SecretRedaction.redactArguments(String.valueOf(e.getMessage()), args)
              + "\n"
              + parser.getUsageMessage(CommandLine.Help.Ansi.OFF));
    }
    if (main.help) {
      parser.usage(System.out);
    } else {
      main.submit();
    }
  }

  private void submit() throws Exception {
    KafkaJob job = options.toJob();
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    job.configure(env);
    StarvedSources.warnings(job.fleet()).forEach(warning -> LOG.warn("{}", warning));
    // In application mode, wait for Kafka, since a failure here would end the application for good.
    boolean inJobManager =
        env.getConfiguration()
            .getOptional(DeploymentOptions.TARGET)
            .filter("embedded"::equals)
            .isPresent();
    // Flink's client logs to a file that its user does not see.
    Consumer<String> terminal = inJobManager ? line -> {} : System.out::println;
    KafkaStartupRetry wait =
        new KafkaStartupRetry(
            options
                .kafkaWait()
                .orElse(inJobManager ? KafkaStartupRetry.FOR_EVER : KafkaStartupRetry.USUAL),
            () -> false,
            terminal);
    job.prepareKafka(wait).forEach(terminal);
    terminal.accept(StateFolder.describeStart(env.getConfiguration()));
    options.parallelism().ifPresent(env::setParallelism);
    Path scratchFile = Files.createTempFile("freshet-fleet", ".zip");
    scratchFile.toFile().deleteOnExit();
    job.addTo(env, scratchFile, wait);
    if (env.getConfiguration().getOptional(CheckpointingOptions.CHECKPOINTS_DIRECTORY).isEmpty()) {
      LOG.warn(
          "Checkpoints stay in the JobManager's memory, which holds only small fleets; pass --state"
              + " with a folder that every node shares");
    }
    env.execute("Freshet");
  }
}
