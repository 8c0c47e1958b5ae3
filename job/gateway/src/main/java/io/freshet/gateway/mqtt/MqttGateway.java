package io.freshet.gateway.mqtt;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.GatewayTopics;
import io.freshet.gateway.ResumePointFinder;
import io.freshet.gateway.TickConflictMonitor;
import io.freshet.gateway.TopicFollower;
import io.freshet.gateway.clock.CellClock;
import io.freshet.gateway.clock.DeviceRoom;
import io.freshet.gateway.clock.GatewayIo;
import io.freshet.gateway.clock.GatewayTotals;
import io.freshet.gateway.clock.Members;
import io.freshet.gateway.clock.Plan;
import io.freshet.gateway.device.Device;
import io.freshet.gateway.device.Directory;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.kafka.TopicReader;
import io.freshet.kafka.TopicSetup;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Polls the devices of a fleet file's cells over MQTT, as the job commands. */
public final class MqttGateway {
  private static final Logger LOG = LoggerFactory.getLogger(MqttGateway.class);
  private static final long LONGEST_NAP = Duration.ofMillis(200).toNanos();

  private final MqttOptions options;
  private final Plan plan;
  private final Filters filters = new Filters();
  private final Directory directory;
  private final @Nullable String statusTopic;
  private final Map<String, Members> members = new HashMap<>();
  private final Map<String, CellClock> clocks = new HashMap<>();
  private final Inbox inbox = new Inbox(HeapAllowance.WHOLE_PROCESS);
  private final long origin = System.nanoTime();

  /**
   * Checks all that can be checked without a broker.
   *
   * @param tickBudget the budget to put in ticks, or {@link Tick#UNSAID}
   */
  public MqttGateway(
      Fleet fleet,
      MqttOptions options,
      @Nullable Duration slotLength,
      @Nullable Duration pace,
      int tickBudget,
      long slots) {
    this.options = options;
    this.plan =
        new Plan(
            fleet.settings(),
            options.timing(fleet.settings().slotLength(), slotLength, pace),
            tickBudget,
            slots);
    this.directory = new Directory(options.protocol(), fleet.settings().devices(), filters);
    Map<String, Fleet> cells =
        fleet.groups().isEmpty() ? Map.of(Source.DEFAULT_CELL, fleet) : fleet.cells();
    this.statusTopic = options.statusTopic(cells.keySet().iterator().next());
    DeviceRoom room = new DeviceRoom(Runtime.getRuntime().maxMemory());
    cells.forEach(
        (cell, part) -> members.put(cell, new Members(cell, part.sources(), directory, room)));
  }

  /** Runs until it should stop or the slots end. {@code onStart} hears the first slot. */
  // The feeds work by way of the inbox.
  @SuppressWarnings("try")
  public GatewayTotals run(KafkaAccess kafka, KafkaStartupRetry wait, LongConsumer onStart) {
    BooleanSupplier shouldStop = wait.shouldStop();
    String payloadTopic = options.payloadTopic(kafka);
    try (MqttLink mqtt =
        new MqttLink(
            options.broker(),
            filters,
            statusTopic,
            (topic, payload) -> inbox.offer(topic, payload, now()),
            this::now)) {
      boolean readsRejects =
          wait.until(
              kafka,
              patient -> {
                boolean rejects = GatewayTopics.prepare(patient);
                TopicSetup.ensure(patient, payloadTopic);
                return rejects;
              });
      Map<String, ResumePointFinder.Position> positions =
          wait.until(kafka, patient -> ResumePointFinder.find(patient, members.keySet()));
      positions.forEach(
          (cell, position) -> requireNonNull(members.get(cell)).startAt(position.next().slot()));
      try (TickConflictMonitor lookout =
              wait.until(
                  kafka,
                  patient -> new TickConflictMonitor(patient, members.keySet(), readsRejects));
          Outbox outbox =
              new Outbox(
                  kafka,
                  payloadTopic,
                  lookout.gateway(),
                  kafka.patientProducer(),
                  HeapAllowance.WHOLE_PROCESS);
          TopicFollower sources = follow(kafka, Topic.SOURCES);
          TopicFollower commands = follow(kafka, Topic.COMMANDS)) {
        onStart.accept(begin(positions, new Brokers(mqtt, outbox, lookout), shouldStop));
        keepTime(mqtt, outbox, shouldStop);
      }
    }
    return clocks.values().stream()
        .map(CellClock::totals)
        .reduce(GatewayTotals.NONE, GatewayTotals::and);
  }

  /** Follows a topic from its end. Source messages stay in force, so those are all read first. */
  private TopicFollower follow(KafkaAccess kafka, Topic topic) {
    TopicReader reader = new TopicReader(kafka, List.of(topic));
    if (topic == Topic.SOURCES) {
      reader.readAll(this::onKafkaMessage);
    }
    return new TopicFollower(reader, inbox::put, e -> inbox.fail(KafkaFailure.of(kafka, e)));
  }

  private void keepTime(MqttLink mqtt, Outbox outbox, BooleanSupplier shouldStop) {
    while (!shouldStop.getAsBoolean()
        && !inbox.wasInterrupted()
        && !clocks.values().stream().allMatch(CellClock::isFinished)) {
      inbox.take(napNanos(), this::onKafkaMessage, message -> onMessage(message, outbox));
      clocks.values().forEach(clock -> clock.advance(now()));
      mqtt.flush();
      outbox.throwIfFailed();
    }
  }

  /** Fixed slots went by while no gateway ran, and the data has aged by as many. */
  private long begin(
      Map<String, ResumePointFinder.Position> positions,
      GatewayIo wires,
      BooleanSupplier shouldStop) {
    awaitEndOfLastSlot(positions.values(), shouldStop);
    inbox.openToAnswers();
    long lowest = Long.MAX_VALUE;
    for (Map.Entry<String, Members> cell : members.entrySet()) {
      ResumePointFinder.Position position = requireNonNull(positions.get(cell.getKey()));
      Instant last = position.lastTickAt();
      Tick first =
          position.skipping(
              last == null
                  ? 0
                  : plan.timing().slotsMissedIn(Duration.between(last, Instant.now())));
      CellClock clock = new CellClock(cell.getKey(), cell.getValue(), plan, wires);
      clocks.put(cell.getKey(), clock);
      clock.start(first, first.slot() > 0, now());
      lowest = Math.min(lowest, first.slot());
    }
    return lowest;
  }

  private void awaitEndOfLastSlot(
      Collection<ResumePointFinder.Position> positions, BooleanSupplier shouldStop) {
    Duration rest =
        positions.stream()
            .map(ResumePointFinder.Position::lastTickAt)
            .filter(Objects::nonNull)
            .map(last -> plan.timing().restOfSlot(Duration.between(last, Instant.now())))
            .max(Comparator.naturalOrder())
            .orElse(Duration.ZERO);
    if (rest.toSeconds() > 1) {
      LOG.info(
          "Waiting {} s for the end of the slot that the last gateway began", rest.toSeconds());
    }
    long end = now() + rest.toNanos();
    while (now() < end && !shouldStop.getAsBoolean() && !inbox.wasInterrupted()) {
      inbox.take(Math.min(LONGEST_NAP, end - now()), this::onKafkaMessage, none -> {});
    }
  }

  private long napNanos() {
    long now = now();
    return clocks.values().stream()
        .filter(clock -> !clock.isFinished())
        .mapToLong(clock -> Math.max(now, clock.deadline()) - now)
        .reduce(LONGEST_NAP, Math::min);
  }

  private void onKafkaMessage(RawMessage message) {
    try {
      if (message.topic() == Topic.COMMANDS) {
        Command command = MessageReader.command(message.value());
        CellClock clock = clocks.get(command.cell());
        if (clock != null) {
          clock.onCommand(command, now());
        }
      } else {
        SourceChange change = MessageReader.sourceChange(message.value(), plan.settings());
        Members cell = members.get(change.cell());
        if (cell != null) {
          cell.expect(change);
        }
      }
    } catch (BadInputException e) {
      LOG.warn(
          "Skipped offset {} of {}: {}",
          message.origin().offset(),
          message.origin().topic(),
          e.reason());
    }
  }

  private void onMessage(Inbox.FromDevice message, Outbox outbox) {
    Directory.Heard heard = directory.hear(message.topic, message.payload);
    if (heard != null) {
      CellClock clock = requireNonNull(clocks.get(heard.device().cell()));
      Receipt receipt = clock.onAnswer(heard.device(), heard.answer(), message.arrivedAt, now());
      if (receipt != null) {
        outbox.forward(message.payload, receipt);
      }
    }
  }

  private long now() {
    return System.nanoTime() - origin;
  }

  private final class Brokers implements GatewayIo {
    private final MqttLink mqtt;
    private final Outbox outbox;

    private final TickConflictMonitor lookout;

    Brokers(MqttLink mqtt, Outbox outbox, TickConflictMonitor lookout) {
      this.lookout = lookout;
      this.mqtt = mqtt;
      this.outbox = outbox;
    }

    @Override
    public boolean reachesDevices() {
      return mqtt.isUp();
    }

    @Override
    public void poll(Device device, long slot) {
      directory.poll(device, slot, mqtt::publish);
    }

    @Override
    public OptionalLong resumeAfter(String cell, long slot) {
      return lookout.resumeAfter(cell, slot);
    }

    @Override
    public Stall lastStall() {
      return mqtt.lastStall();
    }

    @Override
    public long epochMillisAt(long time) {
      return System.currentTimeMillis() - TimeUnit.NANOSECONDS.toMillis(now() - time);
    }

    @Override
    public void unanswered(Device device) {
      directory.unanswered(device);
    }

    @Override
    public void send(Tick tick) {
      outbox.send(tick);
    }

    @Override
    public void send(Receipt receipt) {
      outbox.send(receipt);
    }
  }
}
