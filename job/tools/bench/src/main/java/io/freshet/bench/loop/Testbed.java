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

/** A broker and a Flink cluster in this process, which every contender of a run shares. */
public final class Testbed implements AutoCloseable {
  private final CommandLifetime lifetime = new CommandLifetime();
  private final Path scratch = lifetime.scratchFolder();
  private final EmbeddedBroker broker =
      lifetime.own(EmbeddedBroker.start(scratch, EmbeddedBroker.ANY_PORT, Map.of()));
  private final EmbeddedFlink flink = lifetime.own(EmbeddedFlink.start(scratch, 1, Map.of()));
  private int runs;

  public EmbeddedFlink flink() {
    return flink;
  }

  public Path scratch() {
    return scratch;
  }

  /** A new set of empty topics. */
  public KafkaAccess newTopics() {
    KafkaAccess kafka = new KafkaAccess(broker.address(), "run" + runs++, Map.of());
    TopicSetup.ensure(kafka);
    return kafka;
  }

  /** The job with its defaults: checkpoints and metrics are on. */
  public RunningJob start(Fleet fleet, KafkaAccess kafka) {
    return flink.run(1, KafkaJob.of(fleet, kafka)::addTo);
  }

  @Override
  public void close() {
    lifetime.close();
  }
}
