package io.freshet.gateway.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.freshet.core.fleet.MessageTolerance;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.core.text.Durations;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import java.time.Duration;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The latest that the topics hold of one cell. A message that is given twice changes nothing. */
final class CellStatus {
  static final long NEVER = Long.MIN_VALUE;

  /** A cell has stopped after so many slots with no command, and the job's usual grace time. */
  private static final int SLOTS_TO_STOP = 3;

  private static final int SLOTS_BEHIND = 10;
  private static final int TICKS_KEPT = 21;

  /** How a cell is doing, the worst first. */
  enum State {
    STOPPED,
    LINK_DOWN,
    BEHIND,
    NOT_POLLING,
    NOT_FOLLOWED,
    RUNNING;

    String words() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  final String name;
  long commandAt = NEVER;
  long slot;
  long metricsAt = NEVER;
  JsonNode metrics = MissingNode.getInstance();

  /** The last few, by their timestamps. */
  private final NavigableMap<Long, Tick> ticks = new TreeMap<>();

  CellStatus(String name) {
    this.name = name;
  }

  void onCommand(Command command, long time) {
    if (time >= commandAt) {
      commandAt = time;
      slot = command.slot();
    }
  }

  void onTick(Tick tick, long time) {
    ticks.put(time, tick);
    if (ticks.size() > TICKS_KEPT) {
      ticks.pollFirstEntry();
    }
  }

  void onMetrics(JsonNode message, long time) {
    if (time >= metricsAt) {
      metricsAt = time;
      metrics = message;
    }
  }

  boolean hasTicks() {
    return !ticks.isEmpty();
  }

  SlotLength slotLength() {
    return new SlotLength(Math.round(1e9 * metrics.path("slotSeconds").asDouble()));
  }

  /**
   * The share of the polls that delivered in time, since the metrics before. NaN if there were
   * none.
   */
  double deliveredShare() {
    JsonNode recent = metrics.path("interval");
    // The first release did not count answers apart from other deliveries.
    double answered = recent.path(recent.has("answered") ? "answered" : "delivered").asDouble();
    return recent.path("polls").asLong() == 0
        ? Double.NaN
        : Math.min(1, answered / recent.path("polls").asLong());
  }

  State state(long now, @Nullable Duration stoppedAfter) {
    if (commandAt == NEVER || now - commandAt > patience(stoppedAfter)) {
      return State.STOPPED;
    }
    if (metrics.path("linkDown").asBoolean()) {
      return State.LINK_DOWN;
    }
    if (hasTicks()
        && ticks.lastEntry().getValue().slot() - slot > SLOTS_BEHIND
        && lastTicks(Tick::ignored)) {
      return State.BEHIND;
    }
    if (lastTicks(tick -> tick.budget() == 0)) {
      return State.NOT_POLLING;
    }
    return lastTicks(Tick::ignored) ? State.NOT_FOLLOWED : State.RUNNING;
  }

  /** What is wrong and where to look, or nothing. */
  String advice(long now, @Nullable Duration stoppedAfter) {
    return switch (state(now, stoppedAfter)) {
      case STOPPED ->
          hasTicks() && now - ticks.lastKey() <= patience(stoppedAfter)
              ? "Ticks come, but no commands. Check that the job runs, and see the rejects."
              : (hasTicks()
                      ? "No tick for " + Durations.rounded((now - ticks.lastKey()) / 1e3)
                      : "No tick was found")
                  + ". Check that the cell's gateway runs and reaches Kafka.";
      case LINK_DOWN ->
          "Nobody answers. Check the radio or network, and the MQTT broker's permissions.";
      case BEHIND ->
          "The job is "
              + NumberText.count(ticks.lastEntry().getValue().slot() - slot, "slot")
              + " behind. The gateway polls by itself until it has caught up.";
      case NOT_POLLING ->
          "The gateway gives the job no budget, as it does while it cannot reach the MQTT broker."
              + " See its log.";
      case NOT_FOLLOWED ->
          "The gateway does not act on the commands: they come too late, or it has just restarted"
              + " and waits out a minInterval.";
      case RUNNING -> slotMismatch();
    };
  }

  /** The job and the gateway each read their own copy of the fleet file. */
  private String slotMismatch() {
    double stated = slotLength().seconds() * 1e3;
    if (ticks.size() < TICKS_KEPT || stated < 20 || Math.abs(usualGap() - stated) < stated / 4) {
      return "";
    }
    return "Ticks come every %s, but the job's slotLength is %s, so times here and in costs are off. Give the job and the gateway the same fleet file."
        .formatted(Durations.rounded(usualGap() / 1e3), slotLength());
  }

  private long usualGap() {
    long[] times = ticks.keySet().stream().mapToLong(Long::longValue).toArray();
    long[] gaps =
        IntStream.range(1, times.length).mapToLong(i -> times[i] - times[i - 1]).sorted().toArray();
    return gaps.length == 0 ? 0 : gaps[(gaps.length - 1) / 2];
  }

  private boolean lastTicks(Predicate<Tick> test) {
    return ticks.size() >= TICKS_KEPT / 4
        && ticks.descendingMap().values().stream().limit(TICKS_KEPT / 4).allMatch(test);
  }

  private long patience(@Nullable Duration stoppedAfter) {
    if (stoppedAfter != null) {
      return stoppedAfter.toMillis();
    }
    return SLOTS_TO_STOP * Math.max(slotLength().duration().toMillis(), usualGap())
        + MessageTolerance.DEFAULTS.graceMillis();
  }
}
