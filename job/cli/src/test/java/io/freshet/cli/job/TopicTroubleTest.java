package io.freshet.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.flink.KafkaJob;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import io.freshet.gateway.mqtt.LogLines;
import io.freshet.kafka.KafkaStartupRetry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Topics that grow, expire, vanish or have the wrong settings. */
@ExtendWith(Servers.class)
@Timeout(300)
class TopicTroubleTest {
  @TempDir private Path folder;

  @Test
  void theGatewayStillHearsCommandsWhenTheTopicsGetMorePartitions() throws Exception {
    // Writers find new partitions after five minutes, unless told to look sooner.
    try (Site site = new Site(folder);
        Rig rig = new Rig(Map.of("metadata.max.age.ms", "500")).start(Site.FLEET);
        Background gateway = site.gateway(rig.kafka, "-Xmetadata.max.age.ms=500")) {
      gateway.until(Site.followsTheJob(rig.kafka));

      rig.addPartitions(List.of(Topic.values()));
      gateway.until(
          () ->
              Stream.of(Topic.TICKS, Topic.COMMANDS)
                  .allMatch(
                      topic ->
                          Site.read(rig.kafka, topic, 0)
                              .anyMatch(message -> message.origin().partition() > 0)));

      gateway.until(Site.followsTheJob(rig.kafka));
      assertThat(Site.read(rig.kafka, Topic.REJECTS, 0)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aGatewayFindsTheJobsSlotAfterTheTopicsHaveExpiredOrAreLost(boolean lost) throws Exception {
    try (Site site = new Site(folder);
        Rig rig = new Rig().start(Site.FLEET)) {
      rig.decide(Tick.of(Rig.CELL, 5000, 0));
      if (lost) {
        rig.deleteTopics();
      } else {
        for (Topic topic : List.of(Topic.TICKS, Topic.RECEIPTS, Topic.COMMANDS)) {
          rig.expire(topic, -1);
        }
      }

      try (Background gateway = site.gateway(rig.kafka)) {
        gateway.until(Site.followsTheJob(rig.kafka));
      }

      assertThat(Site.read(rig.kafka, Topic.COMMANDS, 0))
          .allMatch(command -> MessageReader.command(command.value()).slot() > 5000);
      assertThat(
              Site.read(rig.kafka, Topic.REJECTS, 0)
                  .map(reject -> Rig.parse(reject.value()).path("resumeAt").asLong()))
          .contains(5001L);
    }
  }

  @Test
  void aJobRestoresOnTopicsThatWereMadeAnewWithFewerPartitionsAndReadsThoseThatComeBack()
      throws Exception {
    try (Rig rig = new Rig()) {
      rig.addPartitions(List.of(Topic.values()));
      rig.start(Site.FLEET).decide(Tick.of(Rig.CELL, 0, 0));
      String savepoint = rig.savepoint();
      rig.stop();
      rig.deleteTopics();

      rig.start(FleetReader.read(Site.FLEET), savepoint);
      rig.start(FleetReader.read(Site.FLEET), rig.savepoint());
      rig.addPartitions(List.of(Topic.TICKS));
      try (KafkaProducer<byte[], byte[]> gateway = rig.kafka.producer()) {
        gateway
            .send(
                new ProducerRecord<>(
                    rig.kafka.name(Topic.TICKS),
                    1,
                    null,
                    MessageWriter.write(Tick.of(Rig.CELL, 1, 0).asIgnored())))
            .get();
      }

      await()
          .atMost(Duration.ofSeconds(45))
          .until(
              () ->
                  Site.read(rig.kafka, Topic.COMMANDS, 0)
                      .anyMatch(command -> MessageReader.command(command.value()).slot() == 1));
    }
  }

  @Test
  void theBrokerRefusesAMessageThatUnpacksPastItsLimit() {
    try (Rig rig = new Rig(Map.of("compression.type", "gzip", "max.request.size", "30000000"));
        KafkaProducer<byte[], byte[]> sender = rig.kafka.producer()) {

      assertThatThrownBy(
              sender.send(rig.kafka.record(Topic.RECEIPTS, Rig.CELL, new byte[20_000_000]))::get)
          .hasCauseInstanceOf(RecordTooLargeException.class);
    }
  }

  @Test
  void inputThatWasDeletedUnreadIsLoggedAndCountedAndTheJobGoesOn() throws Exception {
    try (Rig rig = new Rig();
        LogLines log = new LogLines()) {
      rig.start(FleetReader.read(Site.FLEET), loseSevenTicks(rig));

      assertThat(rig.commands(4)).extracting(Command::slot).containsExactly(0L, 8L, 9L, 10L);
      assertThat(log.containing("Input is lost"))
          .singleElement()
          .asString()
          .contains("7 messages of " + rig.kafka.name(Topic.TICKS), "offsets 1 to 7", "retention");
      await().atMost(Rig.TIMEOUT).until(() -> rig.flinkMetric("freshet.lostMessages") == 7);
    }
  }

  @Test
  void withAutoOffsetResetNoneTheJobStopsInstead() throws Exception {
    try (Rig rig = new Rig(Map.of("auto.offset.reset", "none"))) {
      String savepoint = loseSevenTicks(rig);

      assertThatThrownBy(() -> rig.start(FleetReader.read(Site.FLEET), savepoint).commands(2))
          .hasMessageContainingAll("input is lost", "auto.offset.reset=none");
    }
  }

  private static String loseSevenTicks(Rig rig) throws Exception {
    rig.start(Site.FLEET).decide(Tick.of(Rig.CELL, 0, 0));
    String savepoint = rig.savepoint();
    rig.send(
        LongStream.rangeClosed(1, 10)
            .mapToObj(slot -> Tick.of(Rig.CELL, slot, 0).asIgnored())
            .toList());
    rig.expire(Topic.TICKS, 8);
    return savepoint;
  }

  @Test
  void harmfulSettingsAreWarnedOfWithCommandsThatMendThem() throws Exception {
    try (Rig rig = new Rig()) {
      KafkaJob job = KafkaJob.of(FleetReader.read(Site.FLEET), rig.kafka);
      assertThat(job.prepareKafka(KafkaStartupRetry.NONE)).isEmpty();
      set(rig, rig.kafka.name(Topic.SOURCES), "retention.ms=604800000");
      set(rig, rig.kafka.name(Topic.STARTS), "retention.ms=604800000");
      set(rig, rig.kafka.name(Topic.RECEIPTS), "message.timestamp.type=CreateTime");

      for (String warning :
          await().until(() -> job.prepareKafka(KafkaStartupRetry.NONE), all -> all.size() == 3)) {
        Matcher cure =
            Pattern.compile("kafka-configs.sh .* --entity-name (\\S+) --add-config (\\S+)$")
                .matcher(warning);
        assertThat(cure.find()).as(warning).isTrue();
        set(rig, cure.group(1), cure.group(2));
      }

      await().until(() -> job.prepareKafka(KafkaStartupRetry.NONE).isEmpty());
    }
  }

  @Test
  void aSenderWhoseClockIsFastHoldsBackNoChange() throws Exception {
    try (Rig rig = new Rig();
        KafkaProducer<byte[], byte[]> fast = rig.kafka.producer()) {
      set(rig, rig.kafka.name(Topic.SOURCES), "message.timestamp.type=CreateTime");
      rig.start("{budget: 9, sources: [{id: a}]}").decide(Tick.of(Rig.CELL, 0, 0));
      long ahead = System.currentTimeMillis() + Duration.ofMinutes(50).toMillis();

      fast.send(
              new ProducerRecord<>(
                  rig.kafka.name(Topic.SOURCES),
                  0,
                  ahead,
                  null,
                  "{\"id\": \"early\"}".getBytes(UTF_8)))
          .get();
      rig.send(Topic.SOURCES, "{\"id\": \"punctual\"}");

      assertThat(Site.read(rig.kafka, Topic.SOURCES, ahead)).hasSize(1);
      AtomicLong slot = new AtomicLong();
      await()
          .pollInSameThread()
          .untilAsserted(
              () ->
                  assertThat(
                          rig.decide(Tick.of(Rig.CELL, slot.incrementAndGet(), 0).asIgnored())
                              .polls())
                      .extracting(Command.Poll::source)
                      .contains("early", "punctual"));
    }
  }

  private static void set(Rig rig, String topic, String setting) throws Exception {
    String[] parts = setting.split("=", 2);
    try (Admin admin = rig.kafka.admin()) {
      admin
          .incrementalAlterConfigs(
              Map.of(
                  new ConfigResource(ConfigResource.Type.TOPIC, topic),
                  List.of(
                      new AlterConfigOp(
                          new ConfigEntry(parts[0], parts[1]), AlterConfigOp.OpType.SET))))
          .all()
          .get();
    }
  }
}
