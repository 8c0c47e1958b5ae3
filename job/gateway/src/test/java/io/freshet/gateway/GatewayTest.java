package io.freshet.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.gateway.clock.ClockSettings;
import io.freshet.gateway.clock.GatewayTotals;
import io.freshet.gateway.clock.SlotTiming;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import io.freshet.gateway.transport.TransportOptions;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.kafka.TopicReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The real gateway loop and a real Kafka, over a transport that has no topics and no network. */
@Timeout(120)
class GatewayTest {
  private static final Duration LONG = Duration.ofMinutes(1);

  @TempDir static Path folder;
  private static EmbeddedBroker broker;

  private final KafkaAccess kafka =
      new KafkaAccess(broker.address(), "t" + UUID.randomUUID(), Map.of());
  private final MemoryTransport transport = new MemoryTransport();

  /** Answers each poll at once with the reply that the test has set for the device, if any. */
  private static final class MemoryTransport implements Transport, TransportOptions {
    final Map<String, String> replies = new ConcurrentHashMap<>();
    final Map<String, Device> devices = new ConcurrentHashMap<>();
    final List<String> polls = new CopyOnWriteArrayList<>();
    Consumer<DeviceMessage> listener;
    boolean up = true;
    boolean closed;

    @Override
    public String usage() {
      return "--memory";
    }

    @Override
    public boolean isChosen() {
      return true;
    }

    @Override
    public Transport create(List<String> cells, Duration requestTimeout) {
      return this;
    }

    @Override
    public void start(Consumer<DeviceMessage> newListener, LongSupplier nanoClock) {
      listener = newListener;
    }

    @Override
    public void put(Device device) {
      devices.put(device.id(), device);
    }

    @Override
    public void remove(Device device) {
      devices.remove(device.id());
    }

    @Override
    public void poll(Device device, long slot) {
      polls.add(device.id() + "@" + slot);
      if (replies.containsKey(device.id())) {
        listener.accept(new DeviceMessage(device.id(), replies.get(device.id()).getBytes(UTF_8)));
      }
    }

    @Override
    public Sender senderOf(DeviceMessage message) {
      return new Sender(devices.get(message.origin), DeviceMessage.ABSENT);
    }

    @Override
    public boolean isUp(String cell) {
      return up;
    }

    @Override
    public String likelyCausesOfSilence(Device device) {
      return "no reply was set";
    }

    @Override
    public void close() {
      closed = true;
    }
  }

  @BeforeAll
  static void startKafka() {
    broker = EmbeddedBroker.start(folder, EmbeddedBroker.ANY_PORT, Map.of());
  }

  @AfterAll
  static void stopKafka() {
    broker.close();
  }

  @Test
  void judgesAnswersTimesOutPollsAndForwardsGoodPayloads() {
    transport.replies.putAll(Map.of("good", "{\"StatusSNS\": 1}", "faulty", "{\"error\": 1}"));

    GatewayTotals totals =
        run(
            "{budget: 3, sources: [{id: good, device: tasmota}, {id: faulty, device: tasmota},"
                + " dead]}",
            Duration.ofMillis(1),
            1);

    assertThat(totals).isEqualTo(new GatewayTotals(1, 3, 1, 1));
    assertThat(read(Topic.RECEIPTS, MessageReader::receipt))
        .containsExactly(
            Receipt.of("default", 0, "good", true),
            Receipt.of("default", 0, "faulty", false),
            Receipt.of("default", 0, "dead", false));
    try (KafkaConsumer<byte[], byte[]> consumer = kafka.consumer()) {
      consumer.assign(List.of(new TopicPartition(kafka.prefix() + ".payloads", 0)));
      assertThat(consumer.poll(LONG))
          .extracting(
              record -> new String(record.key(), UTF_8) + " " + new String(record.value(), UTF_8))
          .containsExactly("good {\"StatusSNS\": 1}");
    }
    assertThat(transport.closed).isTrue();
  }

  @Test
  void pollsWhomTheJobCommandsAndFollowsTheSourcesTopic() throws Exception {
    transport.replies.put("new", "1");
    GatewayTopicSetup.prepare(kafka);
    try (JobKafkaClient client = new JobKafkaClient(kafka)) {
      client.send(SourceChange.put(0, Source.of("new", Cost.AGE, 1)));
      client.send(SourceChange.remove(0, "default", "old"));
      client.flush();
    }
    CompletableFuture<GatewayTotals> totals =
        CompletableFuture.supplyAsync(() -> run("sources: [old, other]", LONG, 1));
    await().atMost(LONG).until(() -> !read(Topic.TICKS, MessageReader::tick).isEmpty());

    try (KafkaProducer<byte[], byte[]> producer = kafka.producer()) {
      Command command = new Command("default", 0, List.of(new Command.Poll("new", 1, 1)));
      producer.send(kafka.record(Topic.COMMANDS, "default", MessageWriter.write(command))).get();
    }

    assertThat(totals.get()).isEqualTo(new GatewayTotals(1, 1, 1, 0));
    assertThat(transport.polls).containsExactly("new@0");
    assertThat(transport.devices).containsOnlyKeys("other", "new");
  }

  @Test
  void asksForNoPollsWhileTheLinkIsDownAndGoesOnFromItsLastSlotAfterARestart() {
    transport.replies.put("a", "1");
    transport.up = false;
    run("sources: [a]", Duration.ofMillis(1), 1);
    transport.up = true;
    run("sources: [a]", Duration.ofMillis(1), 2);

    assertThat(read(Topic.TICKS, MessageReader::tick))
        .extracting(tick -> tick.slot() + " " + (tick.budget() == 0))
        .containsExactly("0 true", "1 false", "2 false");
    assertThat(transport.polls).containsExactly("a@1", "a@2");
  }

  private GatewayTotals run(String fleetFile, Duration commandWait, long slots) {
    Fleet fleet = FleetReader.read(fleetFile);
    SlotTiming lockStep =
        new SlotTiming(true, false, false, Duration.ZERO, commandWait, Duration.ofSeconds(1));
    ClockSettings settings = new ClockSettings(fleet.settings(), lockStep, Tick.UNSAID, slots);
    return new Gateway(fleet, settings, transport, HeapAllowance.UNLIMITED)
        .run(
            kafka,
            kafka.prefix() + ".payloads",
            new KafkaStartupRetry(LONG, () -> false),
            slot -> {});
  }

  private <T> List<T> read(Topic topic, Function<byte[], T> parser) {
    List<T> messages = new ArrayList<>();
    try (TopicReader reader = new TopicReader(kafka, List.of(topic))) {
      reader.readAll(message -> messages.add(parser.apply(message.value())));
    }
    return messages;
  }
}
