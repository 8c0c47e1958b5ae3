package io.freshet.cli.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Topic;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.PolicyFactory;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.flink.JobDefaults;
import io.freshet.flink.Topology;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.startup.FleetArchive;
import io.freshet.flink.startup.SourcesTopicHistory;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.program.CommandLifetime;
import io.freshet.traces.recording.Recording;
import io.freshet.upgrade.v1.AdaptivePolicyV1;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Replays a recording through the Flink job, and compares its commands with the recorded ones. The
 * job learns what was polled from the recorded commands, so one difference does not cause more.
 */
public final class Audit {
  private static final Map<String, String> FLINK_SETTINGS =
      Map.of(
          "restart-strategy.type", "none",
          "execution.checkpointing.interval", "1 d",
          "execution.buffer-timeout.interval", "100 ms");

  private Audit() {}

  /** Runs the audit. {@code start} should have the fleet and settings of the recorded job. */
  public static AuditResult run(Path file, JobStart start) {
    Recording recording = new Recording(file);
    AuditResult.CommandComparison comparison = new AuditResult.CommandComparison(recording);
    try (CommandLifetime lifetime = new CommandLifetime()) {
      Path scratch = lifetime.scratchFolder();
      Path replayed = scratch.resolve("commands.jsonl");
      OperatorSettings settings =
          new OperatorSettings(
              start.fleet().settings(),
              policyOf(start),
              start.tolerance(),
              1,
              false,
              Clock.systemUTC(),
              startTimeMsOf(recording));
      String source = file.toAbsolutePath().toString();
      EmbeddedFlink flink = lifetime.own(EmbeddedFlink.start(scratch, 1, Map.of()));
      flink
          .submit(
              1,
              FLINK_SETTINGS,
              (env, scratchFile) -> {
                env.configure(JobDefaults.toAdd(env.getConfiguration()));
                FleetArchive.ship(start.fleet(), scratchFile, env);
                DataStream<RawMessageBatch> inputs =
                    env.fromSequence(0, 0)
                        .uid("start")
                        .flatMap(
                            new RecordingReplayFunction(source),
                            TypeInformation.of(RawMessageBatch.class))
                        .uid("inputs");
                new Topology(settings, sourceChangesOf(source))
                    .outputs(List.of(inputs))
                    .commands()
                    .sinkTo(new CommandFileSink(replayed.toString()))
                    .uid("decisions");
              })
          .awaitFinished();
      try (Stream<String> lines = Files.lines(replayed)) {
        lines.forEach(line -> comparison.add(MessageReader.command(line.getBytes(UTF_8))));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return comparison.result();
  }

  private static PolicyFactory policyOf(JobStart start) {
    String name = start.fleet().settings().policy();
    return start.rule() == JobStart.FIRST_RULE && name.equals("adaptive")
        ? AdaptivePolicyV1::new
        : Policies.named(name);
  }

  /** When the recorded job first started (epoch ms), or {@code Long.MIN_VALUE} if not recorded. */
  private static long startTimeMsOf(Recording recording) {
    LongSummaryStatistics times = new LongSummaryStatistics();
    recording.forEach(
        message -> {
          if (message.topic() == Topic.STARTS) {
            times.accept(message.origin().timestamp());
          }
        });
    return times.getCount() == 0 ? Long.MIN_VALUE : times.getMin();
  }

  private static SourcesTopicHistory sourceChangesOf(String file) {
    return reader ->
        new Recording(Path.of(file))
            .forEachThatFitted(
                message -> {
                  if (message.topic() == Topic.SOURCES) {
                    reader.accept(message);
                  }
                });
  }
}
