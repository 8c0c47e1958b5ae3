package io.freshet.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.cli.Cli;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.KafkaJob;
import io.freshet.gateway.mqtt.LogLines;
import io.freshet.gateway.mqtt.Relay;
import io.freshet.gateway.mqtt.TestBroker;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.program.FleetFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** {@code gateway --mqtt} between an embedded MQTT broker and an embedded Kafka. */
@Timeout(300)
class MqttGatewayTest {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  @TempDir static Path folder;
  private static EmbeddedBroker kafkaBroker;

  private final KafkaAccess kafka =
      new KafkaAccess(kafkaBroker.address(), "t" + UUID.randomUUID(), Map.of());
  private final Path fleet = folder.resolve(kafka.prefix() + ".yaml");
  private TestBroker mqtt;
  private String url;

  @BeforeAll
  static void startKafka() {
    kafkaBroker = EmbeddedBroker.start(folder, EmbeddedBroker.ANY_PORT, Map.of());
  }

  @AfterAll
  static void stopKafka() {
    kafkaBroker.close();
  }

  @BeforeEach
  void startMqtt() throws IOException {
    mqtt = new TestBroker(Map.of());
    url = mqtt.url();
    Files.writeString(fleet, "{budget: 2, sources: [{id: probe, count: 6}]}");
  }

  @AfterEach
  void stopMqtt() {
    mqtt.close();
  }

  @Test
  void oddIdsStayTextAndPayloadsAreForwarded() throws IOException {
    Files.writeString(
        fleet, "{budget: 4, sources: [{id: 'a/b/#'}, {id: '+'}, {id: $SYS}, {id: Müller 7}]}");
    gateway("--lock-step", "--command-wait=1ms", "--answer-timeout=1m", "--slots=1").json();

    Map<String, String> payloads = new HashMap<>();
    try (KafkaConsumer<byte[], byte[]> consumer = kafka.consumer()) {
      consumer.assign(List.of(new TopicPartition(kafka.prefix() + ".payloads", 0)));
      while (payloads.size() < 4) {
        consumer
            .poll(Duration.ofSeconds(1))
            .forEach(r -> payloads.put(new String(r.key(), UTF_8), new String(r.value(), UTF_8)));
      }
    }
    assertThat(payloads)
        .isEqualTo(
            Map.of(
                "a/b/#", "from freshet/default/a%2Fb%2F%23/poll",
                "+", "from freshet/default/%2B/poll",
                "$SYS", "from freshet/default/%24SYS/poll",
                "Müller 7", "from freshet/default/Müller 7/poll"));
    assertThat(receipts()).hasSize(4).allMatch(Receipt::delivered);
  }

  @Test
  void pollsAloneForAThousandSlotsAndThenFollowsTheJob() throws IOException {
    JsonNode alone =
        gateway("--lock-step", "--command-wait=1ms", "--answer-timeout=1m", "--slots=1000").json();
    assertThat(alone.path("fallbackSlots").asInt()).isEqualTo(1000);
    assertThat(new HashSet<>(mqtt.pollTopics))
        .hasSize(6)
        .allMatch(topic -> Collections.frequency(mqtt.pollTopics, topic) >= 2000 / 6);

    KafkaJob job = KafkaJob.of(FleetFile.read(fleet), kafka);
    try (EmbeddedFlink flink = EmbeddedFlink.start(folder.resolve("flink"), 1, Map.of())) {
      RunningJob running = flink.run(1, job::addTo);
      JsonNode led =
          gateway("--lock-step", "--command-wait=2m", "--answer-timeout=1m", "--slots=20").json();
      assertThat(led.path("fallbackSlots").asInt()).isZero();
      await().atMost(TIMEOUT).until(() -> lastMetrics().path("slot").asInt() == 1019);
      running.checkHealth();
    }
    assertThat(ticks())
        .extracting(Tick::slot)
        .isEqualTo(LongStream.range(0, 1020).boxed().toList());
    assertThat(ticks().subList(1, 1000)).allMatch(Tick::ignored);
    assertThat(lastMetrics().path("suspectedDead")).isEmpty();
    assertThat(lastMetrics().path("graceTimeouts").asInt()).isZero();
    assertThat(lastMetrics().path("delivered").asInt()).isEqualTo(2 * 1019);
    assertThat(read(Topic.REJECTS)).isEmpty();
  }

  @Test
  void fixedSlotsGoOnWhileNoGatewayRuns() {
    gateway("--slot-length=20ms", "--slots=5").json();
    RawMessage last = read(Topic.TICKS).get(4);
    await().until(() -> System.currentTimeMillis() > last.origin().timestamp() + 400);
    gateway("--slot-length=20ms", "--slots=1").json();
    long slotsPassed =
        (read(Topic.TICKS).get(5).origin().timestamp() - last.origin().timestamp()) / 20;
    assertThat(ticks().get(5).slot() - ticks().get(4).slot()).isBetween(20L, slotsPassed);
  }

  @Test
  void outlastsRestartsOfBothBrokersAndLosesNothingThatItAnnounced() throws Throwable {
    Cli gateway =
        during(
            () -> {
              awaitMorePolls();
              mqtt.close();
              await()
                  .atMost(TIMEOUT)
                  .until(() -> ticks().stream().anyMatch(tick -> tick.budget() == 0));
              mqtt.start();
              awaitMorePolls();
              kafkaBroker.close();
              awaitMorePolls();
              kafkaBroker = EmbeddedBroker.start(folder, kafkaBroker.port(), Map.of());
              int polled = mqtt.pollTopics.size();
              await()
                  .atMost(TIMEOUT)
                  .ignoreExceptions()
                  .until(() -> receipts().size() > polled + 10);
            },
            "--slot-length=40ms",
            "--answer-timeout=40ms");
    long delivered = gateway.json().path("delivered").asLong();
    List<Receipt> receipts = receipts();
    assertThat(receipts.stream().filter(Receipt::delivered).count()).isEqualTo(delivered);
    List<Tick> ticks = ticks();
    for (int i = 1; i < ticks.size(); i++) {
      long before = ticks.get(i - 1).slot();
      assertThat(receipts)
          .filteredOn(receipt -> receipt.slot() == before)
          .hasSize(ticks.get(i).receipts());
    }
  }

  @Test
  void pollingPausesWhileThePathToTheBrokerStallsAndNoBurstFollows() throws Throwable {
    try (Relay relay = new Relay(mqtt.port)) {
      url = relay.url();
      during(
          () -> {
            awaitMorePolls();
            relay.stall();
            await().pollDelay(Duration.ofSeconds(7)).until(() -> true);
            int before = mqtt.pollTopics.size();
            int delivered = (int) receipts().stream().filter(Receipt::delivered).count();
            relay.flow();
            awaitMorePolls();
            assertThat(mqtt.pollMillis.get(before + 2) - mqtt.pollMillis.get(before))
                .as("the pause after one slot's polls")
                .isGreaterThan(200);
            assertThat(receipts().stream().filter(Receipt::delivered).count())
                .isGreaterThan(delivered + 5);
          },
          "--slot-length=300ms");
    }
    assertThat(ticks().stream().filter(tick -> tick.budget() == 0).count()).isGreaterThan(15);
  }

  @Test
  void warnsOnceWhenTheBrokerSilentlyDropsThePollsAndGoesOnWhenItNoLongerDoes() throws Throwable {
    mqtt.unwritable = topic -> topic.endsWith("/poll");
    try (LogLines log = new LogLines()) {
      during(
          () -> {
            await()
                .atMost(TIMEOUT)
                .until(() -> !log.containing("Nothing at all answers").isEmpty());
            await().atMost(TIMEOUT).until(() -> receipts().size() > 40);
            mqtt.unwritable = topic -> false;
            await().atMost(TIMEOUT).until(() -> receipts().stream().anyMatch(Receipt::delivered));
          },
          "--slot-length=20ms");
      assertThat(log.containing("Nothing at all answers"))
          .singleElement()
          .asString()
          .contains("ACL", "/poll", "freshet/default/+/answer");
    }
  }

  @Test
  void theFleetFileSetsTheSlotAndSpreadPollsComeOneByOne() throws IOException {
    Files.writeString(fleet, "{slotLength: 2s, budget: 4, sources: [{id: probe, count: 8}]}");
    assertThat(gateway("--slot-length=1s").err())
        .contains("differs from the fleet file's slotLength of 2s");
    gateway("--spread", "--command-wait=1ms", "--slots=1").json();
    assertThat(mqtt.pollMillis).hasSize(4);
    assertThat(mqtt.pollMillis.get(3) - mqtt.pollMillis.get(0)).isGreaterThan(1000);
  }

  /** Runs a gateway for as long as the steps take. */
  private Cli during(Executable steps, Object... options) throws Throwable {
    FutureTask<Cli> gateway = new FutureTask<>(() -> gateway(options));
    Thread thread = new Thread(gateway);
    thread.start();
    try {
      steps.execute();
    } finally {
      thread.interrupt();
    }
    return gateway.get();
  }

  private void awaitMorePolls() {
    int polled = mqtt.pollTopics.size();
    await().atMost(TIMEOUT).until(() -> mqtt.pollTopics.size() > polled + 10);
  }

  private Cli gateway(Object... options) {
    Stream<Object> common =
        Stream.of(
            "gateway",
            fleet,
            "--kafka",
            kafka.servers(),
            "--prefix",
            kafka.prefix(),
            "--mqtt",
            url,
            "--json");
    return Cli.run(Stream.concat(common, Stream.of(options)).toArray());
  }

  private List<Tick> ticks() {
    return read(Topic.TICKS).stream().map(message -> MessageReader.tick(message.value())).toList();
  }

  private List<Receipt> receipts() {
    return read(Topic.RECEIPTS).stream()
        .map(message -> MessageReader.receipt(message.value()))
        .toList();
  }

  private JsonNode lastMetrics() throws IOException {
    List<RawMessage> all = read(Topic.METRICS);
    return new ObjectMapper()
        .readTree(all.isEmpty() ? new byte[0] : all.get(all.size() - 1).value());
  }

  private List<RawMessage> read(Topic topic) {
    List<RawMessage> messages = new ArrayList<>();
    try (TopicReader reader = new TopicReader(kafka, List.of(topic))) {
      reader.readAll(messages::add);
    }
    return messages;
  }
}
