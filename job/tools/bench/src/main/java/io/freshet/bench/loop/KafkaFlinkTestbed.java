package io.freshet.bench.loop;

import io.freshet.core.fleet.Fleet;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.KafkaJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicSetup;
import io.freshet.program.CommandLifetime;
import java.nio.file.Path;
import java.util.Map;

/** An embedded Kafka broker and Flink cluster, shared by all measurements of a benchmark. */
public final class KafkaFlinkTestbed implements AutoCloseable {
  private final CommandLifetime lifetime = new CommandLifetime();
  private final Path scratch = lifetime.scratchFolder();
  private final EmbeddedBroker broker =
      lifetime.own(EmbeddedBroker.start(scratch, EmbeddedBroker.ANY_PORT, Map.of()));
  private final EmbeddedFlink flink = lifetime.own(EmbeddedFlink.start(scratch, 1, Map.of()));
  private int runs;

  /** Creates a set of empty topics under a prefix of its own. */
  public KafkaAccess newTopics() {
    KafkaAccess kafka = new KafkaAccess(broker.address(), "run" + runs++, Map.of());
    TopicSetup.ensure(kafka);
    return kafka;
  }

  /** Starts the job with its default settings, so with checkpoints and metrics on. */
  public RunningJob start(Fleet fleet, KafkaAccess kafka) {
    return flink.run(1, KafkaJob.of(fleet, kafka)::addTo);
  }

  @Override
  public void close() {
    lifetime.close();
  }
}
