package io.freshet.gateway.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.kafka.TopicSetup;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The status of every cell. It reads the ends of the Kafka topics, and can then follow them. */
public final class FleetStatus implements AutoCloseable {
  /** How many of the latest rejects are read from each partition. */
  static final int REJECTS_READ = 1000;

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration RECENT = Duration.ofHours(1);
  private static final List<Topic> TOPICS_READ =
      List.of(
          Topic.STARTS, Topic.SOURCES, Topic.REJECTS, Topic.METRICS, Topic.TICKS, Topic.COMMANDS);
  private static final int MAX_READ_MESSAGES = 1_000_000;

  /** Once a read of a topic's end has taken this long, no larger one is tried. */
  private static final Duration SLOW_READ = Duration.ofSeconds(1);

  record RejectedMessage(long timeMillis, String topic, long offset, String reason) {}

  private final KafkaAccess kafka;
  private final @Nullable Duration stoppedAfter;
  private final Map<String, CellStatus> cells = new HashMap<>();
  private final Deque<RejectedMessage> rejects = new ArrayDeque<>();
  private final ExpectedCells known = new ExpectedCells();
  private final Map<Topic, TopicReader> readers = new LinkedHashMap<>();
  private @Nullable String selected;
  private long nowMillis;

  /** If {@code stoppedAfter} is null, it is derived from each cell's slot length. */
  public FleetStatus(KafkaAccess kafka, @Nullable Duration stoppedAfter) {
    this.kafka = kafka;
    this.stoppedAfter = stoppedAfter;
  }

  public void load() {
    List<Topic> existing = TopicSetup.existing(kafka);
    if (!existing.containsAll(List.of(Topic.COMMANDS, Topic.METRICS))) {
      throw new IllegalStateException(
          "%s shows no topics %s and %s; start the job, or check --prefix and this user's rights"
              .formatted(kafka, kafka.name(Topic.COMMANDS), kafka.name(Topic.METRICS)));
    }
    // All readers are opened first, so that they see the topics as of about the same moment.
    for (Topic topic : TOPICS_READ.stream().filter(existing::contains).toList()) {
      nowMillis = System.currentTimeMillis();
      readers.put(topic, new TopicReader(kafka, List.of(topic)));
    }
    readBackwards(Topic.STARTS, 1, known::hasStart);
    Optional.ofNullable(readers.get(Topic.SOURCES))
        .ifPresent(reader -> reader.readAll(this::onMessage));
    readBackwards(Topic.REJECTS, REJECTS_READ, () -> true);
    readBackwards(Topic.COMMANDS, 100, () -> all(cell -> cell.commandMillis != CellStatus.NEVER));
    readBackwards(Topic.METRICS, 10, () -> all(cell -> cell.metricsMillis != CellStatus.NEVER));
    readBackwards(Topic.TICKS, 1000, () -> all(CellStatus::hasTicks));
  }

  private boolean all(Predicate<CellStatus> isFound) {
    return known.hasStart() && known.names().stream().map(this::cell).allMatch(isFound);
  }

  /** Reads the last {@code first} messages of a topic, then ten times as many, until enough. */
  private void readBackwards(Topic topic, long first, BooleanSupplier enough) {
    TopicReader reader = readers.get(topic);
    for (long count = first; reader != null && count <= MAX_READ_MESSAGES; count *= 10) {
      long began = System.nanoTime();
      if (reader.readLast(count, this::onMessage)
          || enough.getAsBoolean()
          || System.nanoTime() - began > SLOW_READ.toNanos()) {
        return;
      }
    }
  }

  /** Reads the messages that have arrived since the last load or refresh. */
  public void refresh() {
    nowMillis = System.currentTimeMillis();
    for (TopicReader reader : readers.values()) {
      List<RawMessage> messages;
      do {
        messages = reader.poll(Duration.ofMillis(50));
        messages.forEach(this::onMessage);
      } while (!messages.isEmpty()
          && messages.get(messages.size() - 1).origin().timestamp() < nowMillis);
    }
  }

  private void onMessage(RawMessage message) {
    long time = message.origin().timestamp();
    try {
      switch (message.topic()) {
        case STARTS, SOURCES -> known.onMessage(message);
        case COMMANDS -> {
          Command command = MessageReader.command(message.value());
          cell(command.cell()).onCommand(command, time);
        }
        case TICKS -> {
          Tick tick = MessageReader.tick(message.value());
          cell(tick.cell()).onTick(tick, time);
        }
        case METRICS -> {
          JsonNode metrics = JSON.readTree(message.value());
          cell(metrics.path("cell").asText()).onMetrics(metrics, time);
        }
        default -> onReject(JSON.readTree(message.value()), time);
      }
    } catch (BadInputException | IOException unreadable) {
      // Skip the message. If it was an input of the job, the rejects topic reports it.
    }
  }

  private void onReject(JsonNode reject, long timeMillis) {
    String topic = reject.path("topic").asText();
    String reason = reject.path("reason").asText();
    rejects.addFirst(
        new RejectedMessage(timeMillis, topic, reject.path("offset").asLong(), reason));
    if (rejects.size() > REJECTS_READ) {
      rejects.removeLast();
    }
  }

  private CellStatus cell(String name) {
    return cells.computeIfAbsent(name, key -> new CellStatus(name, stoppedAfter));
  }

  /** Limits the status to one cell. Throws if there is no such cell. */
  public void select(String name) {
    List<String> names = cells().stream().map(cell -> cell.name).toList();
    if (!names.contains(name)) {
      List<String> shown = names.stream().limit(20).map(UserText::printable).toList();
      throw new BadInputException(
          "there is no cell " + UserText.quoted(name) + "; " + UserText.suggestion(name, shown));
    }
    selected = name;
  }

  /** The cells that the job should have, and any others that are running, the worst first. */
  List<CellStatus> cells() {
    known.names().forEach(this::cell);
    return cells.values().stream()
        .filter(cell -> selected == null || selected.equals(cell.name))
        .filter(
            cell ->
                known.names().contains(cell.name)
                    || stateOf(cell) != CellStatus.State.STOPPED
                    || (cell.commandMillis != CellStatus.NEVER && known.mayStillExist(cell.name)))
        .sorted(
            Comparator.comparing(this::stateOf)
                .thenComparingLong(cell -> -cell.metrics.path("suspectedDeadCount").asLong())
                .thenComparing(cell -> cell.name, UserText.CODE_POINT_ORDER))
        .toList();
  }

  /** The rejects of the last hour, the latest first. */
  List<RejectedMessage> recentRejects() {
    return rejects.stream()
        .filter(reject -> nowMillis - reject.timeMillis <= RECENT.toMillis())
        .toList();
  }

  CellStatus.State stateOf(CellStatus cell) {
    return cell.state(nowMillis);
  }

  String adviceFor(CellStatus cell) {
    return cell.advice(nowMillis);
  }

  double secondsSince(long time) {
    return Math.max(0, nowMillis - time) / 1e3;
  }

  /** Whether there are cells, and none has stopped. */
  public boolean isRunning() {
    return !cells().isEmpty()
        && cells().stream().noneMatch(cell -> stateOf(cell) == CellStatus.State.STOPPED);
  }

  @Override
  public void close() {
    readers.values().forEach(TopicReader::close);
  }
}
