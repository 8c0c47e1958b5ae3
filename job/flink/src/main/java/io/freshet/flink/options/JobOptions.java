package io.freshet.flink.options;

import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.flink.KafkaJob;
import io.freshet.flink.wire.ShardKey;
import io.freshet.kafka.KafkaOptions;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.program.FleetFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The job's command-line arguments, for both {@code flink run} and {@code freshet run}. */
public final class JobOptions {

  @Parameters(paramLabel = "FLEET", description = "The fleet file, YAML or JSON.")
  private Path fleetFile;

  @Mixin private KafkaOptions kafka;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Keep checkpoints here, and resume from the newest.")
  private @Nullable String state;

  @Option(
      names = "--kafka-wait",
      paramLabel = "TIME",
      description = KafkaStartupRetry.HELP + "; in application mode, for ever.")
  private @Nullable Duration kafkaWait;

  @Mixin private FleetOverrides overrides;

  @Option(
      names = "--grace",
      paramLabel = "TIME",
      defaultValue = "5s",
      description =
          "How long a tick waits for the messages that it announces. Default: ${DEFAULT-VALUE}.")
  private Duration grace;

  @Option(
      names = "--max-jump",
      paramLabel = "SLOTS",
      description =
          "Hold back a message that is further ahead of its cell. Default: ${DEFAULT-VALUE}.")
  private long maxJump = MessageTimingLimits.DEFAULTS.maxJump();

  @Option(
      names = "--from-latest",
      description =
          "With no state to resume from, skip the ticks and receipts that are there already.")
  private boolean fromLatest;

  @Option(names = "--parallelism", paramLabel = "P", description = "Tasks for each operator.")
  private @Nullable Integer parallelism;

  @Option(
      names = "--shards",
      paramLabel = "N",
      description = "Shards for each new cell. Default: enough to use every task.")
  private @Nullable Integer shards;

  public KafkaJob toJob() {
    MessageTimingLimits tolerance =
        new MessageTimingLimits(
            grace.toMillis(), FlagRangeCheck.check("--max-jump", maxJump, 1, Limits.SLOT));
    int shardCount =
        shards == null
            ? KafkaJob.BY_PARALLELISM
            : (int) FlagRangeCheck.check("--shards", shards, 1, 1024);
    return new KafkaJob(
        overrides.applyTo(FleetFile.read(fleetFile)),
        tolerance,
        shardCount,
        kafka.access(),
        fromLatest,
        state);
  }

  public Optional<Duration> kafkaWait() {
    return Optional.ofNullable(kafkaWait);
  }

  public Optional<String> state() {
    return Optional.ofNullable(state);
  }

  public OptionalInt parallelism() {
    return parallelism == null
        ? OptionalInt.empty()
        : OptionalInt.of(checkParallelism(parallelism));
  }

  public static int checkParallelism(int parallelism) {
    return (int) FlagRangeCheck.check("--parallelism", parallelism, 1, ShardKey.KEY_GROUPS);
  }
}
