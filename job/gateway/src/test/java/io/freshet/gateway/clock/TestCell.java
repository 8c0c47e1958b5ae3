package io.freshet.gateway.clock;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.device.Device;
import io.freshet.gateway.device.Directory;
import io.freshet.gateway.device.Protocol;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/** One cell with slots of 100 ms from slot 10 on, on a clock that the test turns. */
final class TestCell implements GatewayIo, Directory.Subscriptions {
  static final String CELL = "default";
  static final Timing FIXED = new Timing(false, false, ms(100), ms(50), Timing.NO_TIMEOUT);
  static final Instant START = Instant.parse("2026-03-04T12:00:00Z");

  record Poll(String source, long slot, long millis, String topic, String payload) {}

  final List<Tick> ticks = new ArrayList<>();
  final List<Receipt> receipts = new ArrayList<>();
  final List<Poll> sent = new ArrayList<>();
  final Set<String> filters = new LinkedHashSet<>();
  final Directory directory;
  final Members members;
  final FleetSettings settings;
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
    directory =
        new Directory(Protocol.ofFlags("p/{source}", "{source}", ""), settings.devices(), this);
    members = new Members(CELL, fleet.sources(), directory, new DeviceRoom(1 << 24));
  }

  TestCell begin() {
    return begin(FIXED, false);
  }

  TestCell begin(Timing timing, boolean hasPast) {
    clock = new CellClock(CELL, members, new Plan(settings, timing, Tick.UNSAID, 100_000), this);
    clock.start(Tick.of(CELL, 10, 0), hasPast, now);
    return this;
  }

  /** The polls so far, as in {@code a@10}. */
  List<String> polls() {
    return sent.stream().map(poll -> poll.source + "@" + poll.slot).toList();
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
    Directory.Heard heard = directory.hear(topic, payload.getBytes(UTF_8));
    if (heard != null) {
      clock.onAnswer(heard.device(), heard.answer(), now, now);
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
  public boolean reachesDevices() {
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
  public long epochMillisAt(long time) {
    return START.plusNanos(time).toEpochMilli();
  }

  @Override
  public void poll(Device device, long slot) {
    directory.poll(
        device,
        slot,
        (topic, payload) ->
            sent.add(
                new Poll(device.id(), slot, now / 1_000_000, topic, new String(payload, UTF_8))));
  }

  @Override
  public void unanswered(Device device) {
    directory.unanswered(device);
  }

  @Override
  public void send(Tick tick) {
    ticks.add(tick);
  }

  @Override
  public void send(Receipt receipt) {
    receipts.add(receipt);
  }

  @Override
  public void add(String filter) {
    filters.add(filter);
  }

  @Override
  public void remove(String filter) {
    filters.remove(filter);
  }
}
