package io.freshet.gateway;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.message.Command;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.ResumePointFinder.ResumePoint;
import io.freshet.gateway.clock.CellClock;
import io.freshet.gateway.clock.CellDevices;
import io.freshet.gateway.clock.ClockSettings;
import io.freshet.gateway.clock.GatewayTotals;
import io.freshet.gateway.clock.JobChannel;
import io.freshet.gateway.device.DeviceAnswer;
import io.freshet.gateway.device.DeviceRegistry;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import io.freshet.gateway.transport.TransportOptions;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.kafka.TopicReader;
import io.freshet.kafka.TopicSetup;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls the devices of a fleet's cells over a {@link Transport}, as the job commands. One thread
 * runs a {@link CellClock} for each cell, and never waits for Kafka or a device: its input comes
 * through a {@link GatewayInbox}, and its output leaves through a {@link KafkaOutbox}.
 */
public final class Gateway {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

  /** The longest wait for input before the loop checks whether it should stop. */
  private static final long MAX_WAIT_NANOS = Duration.ofMillis(200).toNanos();

  private final ClockSettings settings;
  private final HeapAllowance heap;
  private final Transport transport;
  private final DeviceRegistry registry;
  private final GatewayInbox inbox;
  private final Map<String, CellDevices> devicesByCell = new HashMap<>();
  private final Map<String, CellClock> clocks = new HashMap<>();
  private final long originNanos = System.nanoTime();

  /** Checks the flags and the fleet against the transport, without connecting to anything. */
  public Gateway(
      Fleet fleet, ClockSettings settings, TransportOptions options, HeapAllowance heap) {
    Map<String, Fleet> cells =
        fleet.groups().isEmpty() ? Map.of(Source.DEFAULT_CELL, fleet) : fleet.cells();
    this.settings = settings;
    this.heap = heap;
    this.transport =
        options.create(List.copyOf(cells.keySet()), settings.timing().requestTimeout());
    cells.keySet().forEach(cell -> settings.timing().check(transport.isBus(cell)));
    this.registry = new DeviceRegistry(fleet.settings().devices(), transport, heap);
    this.inbox = new GatewayInbox(heap, this::onKafkaMessage);
    cells.forEach(
        (cell, part) -> devicesByCell.put(cell, new CellDevices(cell, part.sources(), registry)));
  }

  /** Runs to the last slot, or until asked to stop. {@code onStart} is told the first slot. */
  @SuppressWarnings("try") // The topic followers are only closed: they deliver to the inbox.
  public GatewayTotals run(
      KafkaAccess kafka, String payloadTopic, KafkaStartupRetry retry, LongConsumer onStart) {
    BooleanSupplier shouldStop = () -> retry.shouldStop().getAsBoolean() || inbox.wasInterrupted();
    Set<String> cells = devicesByCell.keySet();
    try (transport) {
      transport.start(message -> inbox.offer(message, now()), this::now);
      boolean readsRejects = retry.until(kafka, GatewayTopicSetup::prepare);
      retry.until(kafka, access -> TopicSetup.ensure(access, payloadTopic));
      Map<String, ResumePoint> resumePoints =
          retry.until(kafka, access -> ResumePointFinder.find(access, cells));
      resumePoints.forEach((cell, point) -> devicesOf(cell).startAt(point.nextTick().slot()));
      try (TickConflictMonitor monitor =
              retry.until(kafka, access -> new TickConflictMonitor(access, cells, readsRejects));
          KafkaOutbox outbox =
              KafkaOutbox.buffered(kafka, kafka.persistentProducer(), monitor.gatewayId(), heap);
          TopicFollower sources = follow(kafka, Topic.SOURCES);
          TopicFollower commands = follow(kafka, Topic.COMMANDS)) {
        awaitEndOfLastSlot(resumePoints.values(), shouldStop);
        inbox.sendDeviceMessagesTo(
            (message, arrivalNanos) ->
                onDeviceMessage(message, arrivalNanos, outbox, payloadTopic));
        onStart.accept(startClocks(resumePoints, new KafkaChannel(outbox, monitor)));
        runClocks(outbox, shouldStop);
      }
    }
    return clocks.values().stream()
        .map(CellClock::totals)
        .reduce(GatewayTotals.NONE, GatewayTotals::plus);
  }

  private void runClocks(KafkaOutbox outbox, BooleanSupplier shouldStop) {
    Collection<CellClock> all = clocks.values();
    while (!shouldStop.getAsBoolean() && !all.stream().allMatch(CellClock::isFinished)) {
      long now = now();
      long deadline =
          all.stream().mapToLong(CellClock::deadlineNanos).reduce(now + MAX_WAIT_NANOS, Math::min);
      inbox.dispatch(Math.max(now, deadline) - now);
      all.forEach(clock -> clock.advance(now()));
      transport.flush();
      outbox.throwIfFailed();
    }
  }

  /** Follows a topic from its end. The sources topic is first read in full, as it still applies. */
  private TopicFollower follow(KafkaAccess kafka, Topic topic) {
    TopicReader reader = new TopicReader(kafka, List.of(topic));
    if (topic == Topic.SOURCES) {
      reader.readAll(this::onKafkaMessage);
    }
    return new TopicFollower(reader, inbox::put, e -> inbox.fail(KafkaFailure.of(kafka, e)));
  }

  /** After a quick restart, waits out the previous gateway's last slot, whose budget is spent. */
  private void awaitEndOfLastSlot(Collection<ResumePoint> points, BooleanSupplier shouldStop) {
    Duration rest =
        points.stream()
            .flatMap(point -> point.sinceLastTick().stream())
            .map(settings.timing()::restOfSlot)
            .max(Duration::compareTo)
            .orElse(Duration.ZERO);
    if (rest.toSeconds() > 1) {
      LOG.info(
          "Waiting {} s for the end of the slot that the last gateway began", rest.toSeconds());
    }
    for (long end = now() + rest.toNanos(); now() < end && !shouldStop.getAsBoolean(); ) {
      inbox.dispatch(Math.min(MAX_WAIT_NANOS, end - now()));
    }
  }

  /** Starts each cell, skipping slots missed while no gateway ran. Returns the lowest slot. */
  private long startClocks(Map<String, ResumePoint> resumePoints, JobChannel scheduler) {
    long lowest = Long.MAX_VALUE;
    for (ResumePoint point : resumePoints.values()) {
      Tick first = point.skipping(point.sinceLastTick().map(settings::slotsMissedIn).orElse(0L));
      CellClock clock = CellClock.of(devicesOf(first.cell()), settings, transport, scheduler);
      clocks.put(first.cell(), clock);
      clock.start(first, first.slot() > 0, now());
      lowest = Math.min(lowest, first.slot());
    }
    return lowest;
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
        SourceChange change = MessageReader.sourceChange(message.value(), settings.fleet());
        if (devicesByCell.containsKey(change.cell())) {
          devicesOf(change.cell()).onSourceChange(change);
        }
      }
    } catch (BadInputException e) {
      JobKafkaClient.logSkipped(message, e);
    }
  }

  private void onDeviceMessage(
      DeviceMessage message, long arrivalNanos, KafkaOutbox outbox, String payloadTopic) {
    DeviceAnswer answer = registry.read(message);
    if (answer != null) {
      CellClock clock = requireNonNull(clocks.get(answer.device().cell()));
      Receipt receipt = clock.onAnswer(answer, arrivalNanos, now(), System.currentTimeMillis());
      if (receipt != null) {
        outbox.sendPayload(payloadTopic, message.payload, receipt);
      }
    }
  }

  private CellDevices devicesOf(String cell) {
    return requireNonNull(devicesByCell.get(cell));
  }

  private long now() {
    return System.nanoTime() - originNanos;
  }

  private record KafkaChannel(KafkaOutbox outbox, TickConflictMonitor monitor)
      implements JobChannel {
    @Override
    public void send(InputMessage message) {
      outbox.send(message);
    }

    @Override
    public OptionalLong resumeAfter(String cell, long slot) {
      return monitor.resumeAfter(cell, slot);
    }
  }
}
