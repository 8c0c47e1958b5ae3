package io.freshet.gateway.status;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.Airtime;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.core.text.Durations;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One cell's latest command, ticks and metrics, and the state that follows from them. */
final class CellStatus {
  static final long NEVER = Long.MIN_VALUE;

  /** A cell has stopped after no command for this many slots plus the default grace time (5 s). */
  private static final int SLOTS_TO_STOP = 3;

  private static final int SLOTS_BEHIND = 10;
  private static final int TICKS_KEPT = 21;
  private static final int RECENT_TICKS = 5;

  /** The states of a cell, from the worst to the best. */
  enum State {
    STOPPED,
    LINK_DOWN,
    BEHIND,
    NOT_POLLING,
    NOT_FOLLOWED,
    RUNNING;

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  final String name;
  private final @Nullable Duration stoppedAfter;
  long commandMillis = NEVER;
  long slot;
  long metricsMillis = NEVER;
  JsonNode metrics = MissingNode.getInstance();

  /** The latest ticks, by their Kafka timestamps. */
  private final NavigableMap<Long, Tick> ticks = new TreeMap<>();

  CellStatus(String name, @Nullable Duration stoppedAfter) {
    this.stoppedAfter = stoppedAfter;
    this.name = name;
  }

  void onCommand(Command command, long time) {
    if (time >= commandMillis) {
      commandMillis = time;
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
    if (time >= metricsMillis) {
      metricsMillis = time;
      metrics = message;
    }
  }

  boolean hasTicks() {
    return !ticks.isEmpty();
  }

  SlotLength slotLength() {
    return new SlotLength(Math.round(1e9 * metrics.path("slotSeconds").asDouble()));
  }

  /** The share of polls answered in time in the latest metrics interval. NaN if it had none. */
  double deliveredShare() {
    JsonNode recent = metrics.path("interval");
    // The metrics of release 0.1.0 have no "answered", so "delivered" stands in for it.
    double answered = recent.path(recent.has("answered") ? "answered" : "delivered").asDouble();
    return recent.path("polls").asLong() == 0
        ? Double.NaN
        : Math.min(1, answered / recent.path("polls").asLong());
  }

  /** Where the link's time went in the latest metrics interval. Earlier releases do not say. */
  Optional<Airtime> airtime() {
    JsonNode units = metrics.at("/interval/airtime");
    return Optional.of(
            new Airtime(
                units.path("answered").asLong(),
                units.path("missed").asLong(),
                units.path("idle").asLong()))
        .filter(airtime -> !airtime.equals(Airtime.NONE));
  }

  State state(long now) {
    if (commandMillis == NEVER || now - commandMillis > stoppedAfterMillis()) {
      return State.STOPPED;
    }
    if (metrics.path("linkDown").asBoolean()) {
      return State.LINK_DOWN;
    }
    if (hasTicks()
        && ticks.lastEntry().getValue().slot() - slot > SLOTS_BEHIND
        && allRecentTicks(Tick::ignored)) {
      return State.BEHIND;
    }
    if (allRecentTicks(tick -> tick.budget() == 0)) {
      return State.NOT_POLLING;
    }
    return allRecentTicks(Tick::ignored) ? State.NOT_FOLLOWED : State.RUNNING;
  }

  /** Tells the operator what is wrong and where to look. Empty if all is well. */
  String advice(long now) {
    return switch (state(now)) {
      case STOPPED ->
          hasTicks() && now - ticks.lastKey() <= stoppedAfterMillis()
              ? "Ticks come, but no commands. Check that the job runs, and see the rejects."
              : (hasTicks()
                      ? "No tick for " + Durations.rounded((now - ticks.lastKey()) / 1e3)
                      : "No tick was found")
                  + ". Check that the cell's gateway runs and reaches Kafka.";
      case LINK_DOWN ->
          "Nobody answers. Check the radio, cable or network, and any MQTT broker's permissions.";
      case BEHIND ->
          "The job is "
              + NumberText.count(ticks.lastEntry().getValue().slot() - slot, "slot")
              + " behind. The gateway polls by itself until it has caught up.";
      case NOT_POLLING ->
          "The gateway gives the job no budget, as it does while it cannot reach the MQTT broker or"
              + " the Modbus line. See its log.";
      case NOT_FOLLOWED ->
          "The gateway does not act on the commands: they come too late, or it has just restarted"
              + " and waits out a minInterval.";
      case RUNNING -> slotMismatch();
    };
  }

  /** Warns if ticks do not come at the job's slotLength: the two fleet files may differ. */
  private String slotMismatch() {
    double stated = slotLength().seconds() * 1e3;
    // A gateway may skip slots, so the time is divided by the slot numbers and not by the ticks.
    double actual =
        median(
            (earlier, later) ->
                (double) (later - earlier) / Math.max(1, slotAt(later) - slotAt(earlier)));
    if (ticks.size() < TICKS_KEPT || stated < 20 || Math.abs(actual - stated) < stated / 4) {
      return "";
    }
    return "Ticks come every %s, but the job's slotLength is %s, so times here and in costs are off. Give the job and the gateway the same fleet file."
        .formatted(Durations.rounded(actual / 1e3), slotLength());
  }

  private long slotAt(long tickMillis) {
    return requireNonNull(ticks.get(tickMillis)).slot();
  }

  /** The median of a function of the times of each two consecutive ticks. */
  private double median(ToDoubleBiFunction<Long, Long> ofGap) {
    List<Long> times = List.copyOf(ticks.keySet());
    double[] gaps =
        IntStream.range(1, times.size())
            .mapToDouble(i -> ofGap.applyAsDouble(times.get(i - 1), times.get(i)))
            .sorted()
            .toArray();
    return gaps.length == 0 ? 0 : gaps[(gaps.length - 1) / 2];
  }

  private boolean allRecentTicks(Predicate<Tick> test) {
    return ticks.size() >= RECENT_TICKS
        && ticks.descendingMap().values().stream().limit(RECENT_TICKS).allMatch(test);
  }

  private long stoppedAfterMillis() {
    if (stoppedAfter != null) {
      return stoppedAfter.toMillis();
    }
    long tickGapMillis = (long) median((earlier, later) -> later - earlier);
    return SLOTS_TO_STOP * Math.max(slotLength().duration().toMillis(), tickGapMillis)
        + MessageTimingLimits.DEFAULTS.graceMillis();
  }
}
