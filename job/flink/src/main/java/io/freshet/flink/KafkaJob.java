package io.freshet.flink;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.Topic;
import io.freshet.core.policy.Policies;
import io.freshet.flink.internals.JobRunLogOperator;
import io.freshet.flink.kafka.KafkaConnectors;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.startup.FleetArchive;
import io.freshet.flink.state.SavedState;
import io.freshet.flink.state.StateFolder;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.kafka.TopicSettingWarnings;
import io.freshet.kafka.TopicSetup;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.acl.AclOperation;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The whole Flink job, with its Kafka sources and sinks.
 *
 * @param shards into how many shards a new cell is split, or {@link #BY_PARALLELISM}
 * @param state the folder for checkpoints; the job resumes from the newest one in it
 */
public record KafkaJob(
    Fleet fleet,
    MessageTimingLimits tolerance,
    int shards,
    KafkaAccess kafka,
    boolean fromLatest,
    @Nullable String state) {

  public static final int BY_PARALLELISM = 0;

  private static final Logger LOG = LoggerFactory.getLogger(KafkaJob.class);

  public KafkaJob {
    Policies.checkLive(fleet.settings().policy());
  }

  public static KafkaJob of(Fleet fleet, KafkaAccess kafka) {
    return new KafkaJob(fleet, MessageTimingLimits.DEFAULTS, BY_PARALLELISM, kafka, false, null);
  }

  /**
   * Creates missing topics, checks access to them, and publishes the job's fleet and settings for
   * later audits. Logs and returns warnings about the topics' configuration.
   */
  public List<String> prepareKafka(KafkaStartupRetry wait) {
    List<String> advice =
        wait.until(
            kafka,
            patient -> {
              List<Topic> present = TopicSetup.ensure(patient);
              TopicSetup.checkAllowed(
                  patient,
                  AclOperation.READ,
                  List.of(Topic.TICKS, Topic.RECEIPTS, Topic.SOURCES, Topic.COMMANDS));
              TopicSetup.checkAllowed(
                  patient,
                  AclOperation.WRITE,
                  List.of(Topic.COMMANDS, Topic.METRICS, Topic.REJECTS));
              List<String> warnings = TopicSettingWarnings.warnings(patient, present);
              TopicSetup.ensure(patient, new JobStart(fleet, tolerance));
              return warnings;
            });
    advice.forEach(warning -> LOG.warn("{}", warning));
    return advice;
  }

  public void prepareKafka() {
    prepareKafka(KafkaStartupRetry.NONE);
  }

  /** Gives an environment the job's settings, and refuses state that it cannot resume from. */
  public void configure(StreamExecutionEnvironment env) {
    env.configure(JobDefaults.toAdd(env.getConfiguration()));
    if (state != null) {
      env.configure(new StateFolder(state).settingsToAdd(env.getConfiguration()));
    }
    env.getConfiguration()
        .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
        .ifPresent(SavedState::refuseEarlierFormat);
  }

  /** Adds the job to {@code env}. {@code scratchFile} must exist until the job is submitted. */
  public void addTo(StreamExecutionEnvironment env, Path scratchFile) {
    addTo(env, scratchFile, KafkaStartupRetry.NONE);
  }

  public void addTo(StreamExecutionEnvironment env, Path scratchFile, KafkaStartupRetry wait) {
    configure(env);
    if (state != null
        || env.getConfiguration().getOptional(StateRecoveryOptions.SAVEPOINT_PATH).isPresent()) {
      LOG.info("{}", StateFolder.describeStart(env.getConfiguration()));
    }
    Clock clock = Clock.systemUTC();
    KafkaConnectors connectors = new KafkaConnectors(kafka, clock);
    boolean severalPartitions =
        wait.until(kafka, patient -> TopicSetup.partitions(patient, Topic.TICKS)) > 1;
    FleetArchive.ship(fleet, scratchFile, env);
    long commandsFrom =
        env.getConfiguration()
            .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
            .map(SavedState::commandsFrom)
            .orElse(fromLatest ? Long.MAX_VALUE : 0);
    Source<RawMessageBatch, ?, ?> ownCommands =
        wait.until(kafka, patient -> connectors.commands(commandsFrom));
    OperatorSettings settings =
        new OperatorSettings(
            fleet.settings(),
            Policies.named(fleet.settings().policy()),
            tolerance,
            shardsAt(env.getParallelism()),
            severalPartitions,
            clock,
            null);
    Topology.Outputs job =
        new Topology(settings, KafkaConnectors.sourcesTopicHistory(kafka))
            .outputs(
                List.of(
                    read(env, "inputs", connectors.inputs(fromLatest)),
                    read(env, "commands", ownCommands)));
    job.commands().sinkTo(connectors.commandSink()).name("commands").uid("decisions");
    job.metrics().sinkTo(connectors.metricsSink()).name("metrics").uid("metrics");
    withRunLog(job.rejections()).sinkTo(connectors.rejectionSink()).name("rejects").uid("rejects");
  }

  /**
   * Adds the operator that records this job in the state folder, so that a restart finds its state.
   * Any stream will do, since the operator only watches checkpoints.
   */
  private <T> DataStream<T> withRunLog(DataStream<T> stream) {
    return state == null
        ? stream
        : stream
            .transform("run log", stream.getType(), new JobRunLogOperator<>(state))
            .uid("run-log");
  }

  /** Shards per new cell: the configured number, or else just enough to give every task one. */
  private int shardsAt(int parallelism) {
    long cells = Math.max(1, fleet.cellCount());
    return shards != BY_PARALLELISM ? shards : (int) Math.max(1, (parallelism + cells - 1) / cells);
  }

  private static DataStream<RawMessageBatch> read(
      StreamExecutionEnvironment env, String uid, Source<RawMessageBatch, ?, ?> source) {
    return env.fromSource(source, WatermarkStrategy.noWatermarks(), uid).uid(uid);
  }
}
