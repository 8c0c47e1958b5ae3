package io.freshet.cli.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.KafkaJob;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import io.freshet.gateway.mqtt.LogLines;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.CommandLifetime;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What a job or a gateway finds at its start: old state, no Kafka, or a twin. */
@ExtendWith(Servers.class)
@Timeout(300)
// Jobs and gateways do their work by being open.
@SuppressWarnings("try")
class RestartsTest {
  private static final Fleet FLEET = FleetReader.read(Site.FLEET);

  @TempDir private Path folder;

  @Test
  void afterARollbackAndAfterAStopTheLatestStateIsResumedAndNamed() {
    try (Rig rig = new Rig();
        LogLines log = new LogLines()) {
      rig.state = folder.toString();
      rig.start(FLEET, null).decide(Tick.of(Rig.CELL, 0, 0));
      String early = rig.savepoint();
      rig.start(FLEET, early);
      IntStream.range(0, 6).forEach(unused -> rig.job.checkpoint().join());
      rig.start(FLEET, early).decide(Tick.of(Rig.CELL, 1, 0));
      String afterRollback = rig.job.checkpoint().join();

      rig.start(FLEET, null).decide(Tick.of(Rig.CELL, 2, 0));
      assertThat(log.containing("Resuming from"))
          .last()
          .asString()
          .contains(afterRollback, "saved at");

      String stopped = rig.savepoint();
      rig.start(FLEET, null).decide(Tick.of(Rig.CELL, 3, 0));
      assertThat(log.containing("Resuming from")).last().asString().contains(stopped);
      assertThat(rig.commands(4)).extracting(Command::slot).containsExactly(0L, 1L, 2L, 3L);
    }
  }

  @Test
  void theJobAndTheGatewayWaitForKafkaAndSaySo() throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    KafkaAccess kafka = new KafkaAccess("127.0.0.1:" + port, "late", Map.of());
    try (CommandLifetime brokers = new CommandLifetime();
        LogLines log = new LogLines();
        Site site = new Site(folder);
        Background job = new Background(kafka, "run", site.fleet, "--kafka-wait=3m");
        Background gateway = site.gateway(kafka)) {
      job.until(() -> !log.containing("Waiting for Kafka for up to 2m").isEmpty());
      gateway.until(() -> !log.containing("Waiting for Kafka for up to 4m").isEmpty());

      brokers.own(EmbeddedBroker.start(folder, port, Map.of()));

      gateway.until(Site.followsTheJob(kafka));
    }
  }

  @Test
  void twoJobsOnOnePrefixAndOneStateFolderAreToldTheCure() throws Exception {
    try (Rig rig = new Rig();
        LogLines log = new LogLines()) {
      rig.state = folder.toString();
      rig.start(FLEET, null).decide(Tick.of(Rig.CELL, 0, 0));
      Configuration restore =
          new Configuration().set(StateRecoveryOptions.SAVEPOINT_PATH, rig.savepoint());
      rig.start(FLEET, null).decide(Tick.of(Rig.CELL, 1, 0));
      rig.job.checkpoint().join();
      assertThat(log.containing("Another job")).as("one job after another").isEmpty();

      KafkaJob twin =
          new KafkaJob(FLEET, MessageTimingLimits.DEFAULTS, 1, rig.kafka, false, rig.state);
      try (RunningJob second =
          Servers.flink.run(
              1,
              (env, scratchFile) -> {
                env.configure(restore);
                twin.addTo(env, scratchFile);
              })) {
        AtomicLong slot = new AtomicLong(1);
        await()
            .atMost(Rig.TIMEOUT)
            .pollInSameThread()
            .untilAsserted(
                () -> {
                  rig.send(Tick.of(Rig.CELL, slot.incrementAndGet(), 0));
                  List.of(rig.job, second).forEach(job -> job.checkpoint().join());
                  assertThat(String.join("\n", log.containing("Another job")))
                      .contains("a --prefix of its own", "a --state of its own");
                  assertThat(rig.flinkMetric("freshet.foreignCommands")).isPositive();
                });
      }
    }
  }

  @Test
  void twoGatewaysForOneCellAreToldTheCure() throws Exception {
    try (Site site = new Site(folder);
        Rig rig = new Rig();
        LogLines log = new LogLines();
        Background first = site.gateway(rig.kafka)) {
      first.until(() -> site.mqtt.pollTopics.size() > 20);
      assertThat(log.containing("Another gateway")).isEmpty();

      try (Background second = site.gateway(rig.kafka)) {
        second.until(() -> !log.containing("Another gateway").isEmpty());
      }

      assertThat(log.containing("Another gateway"))
          .first()
          .asString()
          .contains("cell 'default'", "Stop one");
    }
  }
}
