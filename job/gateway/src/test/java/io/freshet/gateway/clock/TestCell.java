package io.freshet.gateway.clock;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.device.DeviceTopics;
import io.freshet.core.device.TopicTemplate;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.message.Command;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.device.DeviceAnswer;
import io.freshet.gateway.device.DeviceRegistry;
import io.freshet.gateway.topic.DeviceTopicRouter;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** One cell with slots of 100 ms from slot 10 on, on a clock that the test turns. */
final class TestCell implements JobChannel, Transport {
  static final String CELL = "default";
  static final SlotTiming FIXED =
      new SlotTiming(false, false, false, ms(100), ms(50), SlotTiming.NO_TIMEOUT);
  static final Instant START = Instant.parse("2026-03-04T12:00:00Z");

  record Poll(String source, long slot, long millis, String topic, String payload) {}

  final List<Tick> ticks = new ArrayList<>();
  final List<Receipt> receipts = new ArrayList<>();
  final List<Poll> sent = new ArrayList<>();
  private final Set<Device> onTransport = new LinkedHashSet<>();
  private final DeviceTopicRouter router =
      new DeviceTopicRouter(
          new DeviceTopics(
              new TopicTemplate("p/{source}"),
              new TopicTemplate(""),
              new TopicTemplate("{source}")));
  private final DeviceRegistry registry;
  final CellDevices devices;
  final FleetSettings settings;
  final List<Source> sources;
  boolean reachable = true;
  Stall stall = Stall.NONE;
  CellClock clock;
  long now;

  TestCell(String fleetFile) {
    Fleet fleet =
        FleetReader.read(
            "slotLength: 100ms\n"
                + (fleetFile.contains("pollTimeout") ? "" : "pollTimeout: 3\n")
                + fleetFile);
    settings = fleet.settings();
    sources = fleet.sources();
    registry = new DeviceRegistry(settings.devices(), this, HeapAllowance.ofHeap(1 << 24));
    devices = new CellDevices(CELL, fleet.sources(), registry);
  }

  TestCell begin() {
    return begin(FIXED, false);
  }

  TestCell begin(SlotTiming timing, boolean hasPast) {
    clock =
        CellClock.of(
            devices, new ClockSettings(settings, timing, Tick.UNSAID, 100_000), this, this);
    clock.start(Tick.of(CELL, 10, 0), hasPast, now);
    return this;
  }

  /** The polls so far, as in {@code a@10}. */
  List<String> polls() {
    return sent.stream().map(poll -> poll.source + "@" + poll.slot).toList();
  }

  /** The answer topics of the devices that the transport knows, with "+" for what varies. */
  List<String> answerTopics() {
    return onTransport.stream()
        .map(device -> router.templatesOf(device).answerTopic(device).pattern())
        .distinct()
        .toList();
  }

  long slot() {
    return ticks.get(ticks.size() - 1).slot();
  }

  void command(long slot, String... ids) {
    clock.onCommand(
        new Command(CELL, slot, Stream.of(ids).map(id -> new Command.Poll(id, 1, 1)).toList()),
        now);
  }

  void answer(String topic, String payload) {
    answer(new DeviceMessage(topic, payload.getBytes(UTF_8)));
  }

  void answer(DeviceMessage message) {
    DeviceAnswer answer = registry.read(message);
    if (answer != null) {
      clock.onAnswer(answer, now, now, START.plusNanos(now).toEpochMilli());
    }
  }

  void pass(int millis) {
    for (int i = 0; i < millis; i++) {
      now += ms(1).toNanos();
      clock.advance(now);
    }
  }

  /** Slots in which the job, if it answers, has nobody polled. */
  void passSlots(int count) {
    for (int i = 0; i < count; i++) {
      if (!ticks.get(ticks.size() - 1).ignored()) {
        command(slot());
      }
      pass(100);
    }
  }

  static Duration ms(long millis) {
    return Duration.ofMillis(millis);
  }

  @Override
  public boolean isUp(String cell) {
    return reachable;
  }

  @Override
  public OptionalLong resumeAfter(String cell, long slot) {
    return OptionalLong.empty();
  }

  @Override
  public Stall lastStall() {
    return stall;
  }

  @Override
  public void poll(Device device, long slot) {
    router.poll(
        device,
        slot,
        (topic, payload) ->
            sent.add(
                new Poll(device.id(), slot, now / 1_000_000, topic, new String(payload, UTF_8))));
  }

  @Override
  public void send(InputMessage message) {
    if (message instanceof Tick tick) {
      ticks.add(tick);
    } else {
      receipts.add((Receipt) message);
    }
  }

  @Override
  public void put(Device device) {
    onTransport.add(device);
    router.put(device);
  }

  @Override
  public void remove(Device device) {
    onTransport.remove(device);
    router.remove(device);
  }

  @Override
  public Sender senderOf(DeviceMessage message) {
    return router.senderOf(message);
  }

  @Override
  public String likelyCausesOfSilence(Device device) {
    return "the test sent no answer";
  }

  @Override
  public void start(Consumer<DeviceMessage> listener, LongSupplier nanoClock) {}

  @Override
  public void close() {}
}
