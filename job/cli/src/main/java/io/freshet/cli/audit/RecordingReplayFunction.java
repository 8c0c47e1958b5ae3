package io.freshet.cli.audit;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.traces.recording.Recording;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Emits the messages of a recording in place of the job's Kafka sources. */
record RecordingReplayFunction(String file) implements FlatMapFunction<Long, RawMessageBatch> {
  private record CellSlot(String cell, long slot) {}

  /**
   * Emits each recorded command right after its tick, so that the next tick never waits for it. At
   * the end, repeats each cell's last tick with a timestamp far in the future, so that any tick
   * still waiting for receipts times out and is decided.
   */
  @Override
  public void flatMap(Long unused, Collector<RawMessageBatch> out) {
    Recording recording = new Recording(Path.of(file));
    Map<CellSlot, List<RawMessage>> commands = commandsOf(recording);
    Map<String, Tick> lastTicks = new HashMap<>();
    recording.forEachThatFitted(
        message -> {
          if (Topic.INPUTS.contains(message.topic())) {
            out.collect(RawMessageBatch.of(message));
          }
          if (message.topic() == Topic.TICKS && parseOrNull(message) instanceof Tick tick) {
            lastTicks.put(tick.cell(), tick);
            long timestampMs = message.origin().timestamp();
            out.collect(
                batchAt(timestampMs, Topic.COMMANDS, commandFor(tick, timestampMs, commands)));
          }
        });
    lastTicks
        .values()
        .forEach(tick -> out.collect(batchAt(Limits.SLOT, Topic.TICKS, MessageWriter.write(tick))));
  }

  private static Map<CellSlot, List<RawMessage>> commandsOf(Recording recording) {
    Map<CellSlot, List<RawMessage>> commands = new HashMap<>();
    recording.forEach(
        message -> {
          if (message.topic() == Topic.COMMANDS
              && parseOrNull(message) instanceof EchoedCommand polled) {
            commands
                .computeIfAbsent(
                    new CellSlot(polled.cell(), polled.slot()), key -> new ArrayList<>(1))
                .add(message);
          }
        });
    return commands;
  }

  /**
   * The slot's first command that is no older than its tick. Falls back to its first command of any
   * time (clocks may differ), and then to an empty command.
   */
  private static byte[] commandFor(
      Tick tick, long timestampMs, Map<CellSlot, List<RawMessage>> commands) {
    List<RawMessage> ofSlot =
        commands.getOrDefault(new CellSlot(tick.cell(), tick.slot()), List.of());
    return Stream.concat(
            ofSlot.stream().filter(command -> command.origin().timestamp() >= timestampMs),
            ofSlot.stream())
        .findFirst()
        .map(RawMessage::value)
        .orElseGet(() -> MessageWriter.write(new Command(tick.cell(), tick.slot(), List.of())));
  }

  /** Parses a tick or a command, which needs no fleet settings. Null if it is malformed. */
  private static @Nullable InputMessage parseOrNull(RawMessage message) {
    try {
      return ParsedMessage.decode(message, FleetSettings.DEFAULTS).input();
    } catch (BadInputException rejected) {
      return null;
    }
  }

  private static RawMessageBatch batchAt(long timestampMs, Topic topic, byte[] message) {
    return RawMessageBatch.of(
        new RawMessage(new MessageOrigin(topic.suffix(), 0, 0, timestampMs), message));
  }
}
