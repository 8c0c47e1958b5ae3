package io.freshet.archives;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Topic;
import io.freshet.drill.ScriptRunner;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * The gateway of the small archive polls a {@link MixedMockFleet} on Mosquitto, as the job
 * commands. Mosquitto, Kafka, the job and the gateway are each killed and frozen, in an order that
 * {@code -Dfreshet.seed} chooses.
 */
@DisabledOnOs(OS.WINDOWS)
@Timeout(900)
class MixedFleetIT {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The longest delay of a message that the test allows for on a busy machine. */
  private static final long JITTER_MILLIS = 100;

  private enum Part {
    MOSQUITTO,
    KAFKA,
    JOB,
    GATEWAY
  }

  private record Fault(Part part, boolean kills) {}

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private final int kafkaPort = ScriptRunner.freePorts(1).get(0);
  private final KafkaAccess kafka =
      new KafkaAccess("127.0.0.1:" + kafkaPort, KafkaAccess.DEFAULT_PREFIX, Map.of());
  private final Map<Part, ScriptRunner.Child> running = new EnumMap<>(Part.class);
  private ScriptRunner whole;
  private ScriptRunner site;
  private Mosquitto mosquitto;
  private MixedMockFleet devices;

  @AfterEach
  void stop() {
    running.values().forEach(ScriptRunner.Child::kill);
    Optional.ofNullable(devices).ifPresent(MixedMockFleet::close);
    Optional.ofNullable(mosquitto).ifPresent(Mosquitto::close);
  }

  @Test
  void theGatewaysArchiveIsSmallPackedAndUnpacked() throws Exception {
    Path home = Archives.unpack(Archives.GATEWAY, folder.resolve("site"));
    assertThat(Archives.GATEWAY.toFile().length()).isLessThan(40_000_000);
    assertThat(FileUtils.sizeOfDirectory(home.toFile())).isLessThan(40_000_000);
  }

  @Test
  void agesFollowTheDevicesStampsAndAllDeliverAgainAfterEachFault() throws Exception {
    mosquitto = new Mosquitto(folder);
    devices = new MixedMockFleet(mosquitto);
    Files.writeString(folder.resolve("fleet.yaml"), MixedMockFleet.FILE);
    whole =
        new ScriptRunner(
            Archives.unpack(Archives.WHOLE, folder.resolve("whole")), folder, Map.of());
    site =
        new ScriptRunner(
            Archives.unpack(Archives.GATEWAY, folder.resolve("site")), folder, Map.of());
    start(Part.KAFKA);
    start(Part.JOB);
    start(Part.GATEWAY);
    awaitAllDelivered();
    assertAgesFollowStamps();

    Random random = new Random(Long.getLong("freshet.seed", 1));
    List<Fault> faults =
        Stream.of(Part.values())
            .flatMap(part -> Stream.of(new Fault(part, true), new Fault(part, false)))
            .collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(faults, random);
    for (Fault fault : faults) {
      cause(
          fault,
          Duration.ofMillis(fault.kills ? random.nextInt(2000) : random.nextInt(2000, 7000)));
      long ended = System.nanoTime();
      awaitAllDelivered();
      System.out.printf(
          "%s: all delivered again within %.1f s%n", fault, (System.nanoTime() - ended) / 1e9);
    }

    assertAgesFollowStamps();
    assertSlotsKeptToTheBudget();
    assertPollsKeptToTheRules();
    assertThat(receipts())
        .filteredOn(Receipt::delivered)
        .extracting(Receipt::source)
        .doesNotContain("dead", "faulty");
    assertThat(read(Topic.REJECTS, 10)).isEmpty();
    assertThat(site.start("freshet", "status", "--kafka", kafka.servers()).result())
        .containsPattern("default +running ")
        .containsPattern("costliest so far: +.*dead \\(age \\dm");
    assertThat(retainedStatus()).isEqualTo("online");
    running.get(Part.GATEWAY).kill();
    await().until(() -> retainedStatus().equals("offline"));
  }

  private void start(Part part) throws IOException {
    switch (part) {
      case MOSQUITTO -> mosquitto.start();
      case KAFKA -> {
        running.put(part, whole.start("freshet", "broker", "--port", kafkaPort, "--dir", "kafka"));
        await().atMost(TIMEOUT).until(() -> !running.get(part).out().isBlank());
      }
      case JOB ->
          running.put(
              part,
              whole.start(
                  "freshet", "run", "fleet.yaml", "--kafka", kafka.servers(), "--state", "state"));
      case GATEWAY ->
          running.put(
              part,
              site.start(
                  "freshet",
                  "gateway",
                  "fleet.yaml",
                  "--kafka",
                  kafka.servers(),
                  "--mqtt",
                  mosquitto.url()));
    }
  }

  private void cause(Fault fault, Duration length) throws Exception {
    Process process =
        fault.part == Part.MOSQUITTO ? mosquitto.process : running.get(fault.part).process();
    if (fault.kills) {
      process.destroyForcibly().waitFor();
      Thread.sleep(length.toMillis());
      start(fault.part);
    } else {
      signal("STOP", process);
      Thread.sleep(length.toMillis());
      signal("CONT", process);
    }
  }

  private static void signal(String name, Process process) throws Exception {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor())
        .isZero();
  }

  /**
   * Waits until the job has heard of a new reading from every living device, and the gateway
   * follows its commands again.
   */
  private void awaitAllDelivered() {
    long from = System.currentTimeMillis();
    await()
        .atMost(TIMEOUT)
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              List<RawMessage> ticks = read(Topic.TICKS, 4);
              assertThat(ticks).noneMatch(tick -> MessageReader.tick(tick.value()).ignored());
              JsonNode metrics = JSON.readTree(read(Topic.METRICS, 1).get(0).value());
              long slotNow = MessageReader.tick(ticks.get(3).value()).slot();
              long slotsSince =
                  (ticks.get(3).origin().timestamp() - from) / MixedMockFleet.SLOT_MILLIS;
              Map<String, Long> ages = agesIn(metrics);
              assertThat(MixedMockFleet.LIVING)
                  .allSatisfy(
                      id ->
                          assertThat(slotNow - metrics.get("slot").asLong() + ages.get(id))
                              .as(id)
                              .isLessThan(slotsSince));
            });
  }

  /** For 40 slots, compares the job's ages with the time since each device's freshest reading. */
  private void assertAgesFollowStamps() throws Exception {
    Thread.sleep(42 * MixedMockFleet.SLOT_MILLIS);
    List<RawMessage> reports = read(Topic.METRICS, 40);
    // Slots start on a fixed grid. The tick with the least delay gives the best estimate of it.
    long slotZero =
        read(Topic.TICKS, 40).stream()
            .mapToLong(
                tick ->
                    tick.origin().timestamp()
                        - MessageReader.tick(tick.value()).slot() * MixedMockFleet.SLOT_MILLIS)
            .min()
            .orElseThrow();
    assertThat(reports).hasSize(40);
    for (RawMessage report : reports) {
      JsonNode metrics = JSON.readTree(report.value());
      long began = slotZero + metrics.get("slot").asLong() * MixedMockFleet.SLOT_MILLIS;
      Map<String, Long> ages = agesIn(metrics);
      for (String id : MixedMockFleet.LIVING) {
        assertThat((double) ages.get(id))
            .as("the age of %s in slot %s", id, metrics.get("slot"))
            .isBetween(
                ageByStamps(id, began, began) - 0.1,
                ageByStamps(id, began, began - JITTER_MILLIS) + 1.1);
      }
    }
  }

  private double ageByStamps(String id, long time, long sentBy) {
    long freshest =
        devices.readings.stream()
            .filter(reading -> reading.source().equals(id) && reading.sentAt() <= sentBy)
            .mapToLong(MixedMockFleet.Reading::takenAt)
            .max()
            .orElseThrow();
    return (double) (time - freshest) / MixedMockFleet.SLOT_MILLIS;
  }

  /** Checks the limits on polling over the whole run, by the devices' own clock. */
  private void assertPollsKeptToTheRules() {
    List<MixedMockFleet.Poll> polls =
        devices.polls.stream().sorted(Comparator.comparingLong(MixedMockFleet.Poll::at)).toList();
    assertThat(polls)
        .extracting(MixedMockFleet.Poll::source)
        .contains("dead", "faulty", "asleep")
        .doesNotContain("door");
    long[] shy =
        polls.stream()
            .filter(poll -> poll.source().equals("M-17"))
            .mapToLong(MixedMockFleet.Poll::at)
            .toArray();
    assertThat(IntStream.range(1, shy.length).mapToLong(i -> shy[i] - shy[i - 1]))
        .hasSizeGreaterThan(20)
        .allSatisfy(
            gap ->
                assertThat(gap).isGreaterThan(MixedMockFleet.MIN_INTERVAL_MILLIS - JITTER_MILLIS));
    for (int first = 0; first < polls.size(); first++) {
      long units = 0;
      for (MixedMockFleet.Poll poll : polls.subList(first, Math.min(polls.size(), first + 100))) {
        // The first poll may be at the very end of its slot, and the last may overdraw its own.
        long slots =
            2 + (poll.at() - polls.get(first).at() + JITTER_MILLIS) / MixedMockFleet.SLOT_MILLIS;
        assertThat(units)
            .as("units before %s, from %s", poll, polls.get(first))
            .isLessThan(slots * MixedMockFleet.BUDGET);
        units += MixedMockFleet.sizeOf(poll.source());
      }
    }
  }

  /**
   * Checks the limits on polling by the slot numbers in the receipts, which delays cannot distort.
   */
  private void assertSlotsKeptToTheBudget() {
    Map<Long, Set<String>> polled = new TreeMap<>();
    receipts().stream()
        .filter(
            receipt ->
                !(receipt.delivered() && MixedMockFleet.REPORTING.contains(receipt.source())))
        .forEach(
            receipt ->
                polled
                    .computeIfAbsent(receipt.polled(), slot -> new HashSet<>())
                    .add(receipt.source()));
    assertThat(polled).hasSizeGreaterThan(100);
    long debt = 0;
    long last = -1;
    for (Map.Entry<Long, Set<String>> slot : polled.entrySet()) {
      debt = Math.max(0, debt - (slot.getKey() - last - 1) * MixedMockFleet.BUDGET);
      debt =
          Math.max(
              0,
              debt
                  + slot.getValue().stream().mapToInt(MixedMockFleet::sizeOf).sum()
                  - MixedMockFleet.BUDGET);
      last = slot.getKey();
      assertThat(debt).as("the debt after slot %s", slot).isLessThan(MixedMockFleet.METER_SIZE);
    }
  }

  private static Map<String, Long> agesIn(JsonNode metrics) {
    return metrics
        .get("costliest")
        .valueStream()
        .collect(
            Collectors.toMap(
                source -> source.get("id").asText(), source -> source.get("age").asLong()));
  }

  private List<Receipt> receipts() {
    return read(Topic.RECEIPTS, Long.MAX_VALUE).stream()
        .map(message -> MessageReader.receipt(message.value()))
        .toList();
  }

  private List<RawMessage> read(Topic topic, long last) {
    List<RawMessage> messages = new ArrayList<>();
    try (TopicReader reader = new TopicReader(kafka, List.of(topic))) {
      reader.readLast(last, messages::add);
    }
    return messages;
  }

  private String retainedStatus() throws InterruptedException {
    Mqtt3BlockingClient client = mosquitto.client().buildBlocking();
    client.connect();
    try (Mqtt3BlockingClient.Mqtt3Publishes messages =
        client.publishes(MqttGlobalPublishFilter.ALL)) {
      client.subscribeWith().topicFilter("freshet/default/status").send();
      return new String(
          messages.receive(10, TimeUnit.SECONDS).orElseThrow().getPayloadAsBytes(), UTF_8);
    } finally {
      client.disconnect();
    }
  }
}
