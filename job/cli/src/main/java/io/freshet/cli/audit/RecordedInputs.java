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
import io.freshet.flink.stream.MessageBatch;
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

/** A recording's messages as the job would read them from Kafka. */
final class RecordedInputs implements FlatMapFunction<Long, MessageBatch> {
  private static final long serialVersionUID = 1L;

  private record Key(String cell, long slot) {}

  private final String file;

  RecordedInputs(String file) {
    this.file = file;
  }

  /**
   * Each tick is followed at once by its command, so that no tick waits for one by the recorded
   * times. In the end each cell's last tick comes again, so late that all grace is over.
   */
  @Override
  public void flatMap(Long unused, Collector<MessageBatch> out) {
    Recording recording = new Recording(Path.of(file));
    Map<Key, List<RawMessage>> commands = commandsOf(recording);
    Map<String, Tick> lastTicks = new HashMap<>();
    recording.forEachThatFitted(
        message -> {
          if (Topic.INPUTS.contains(message.topic())) {
            out.collect(MessageBatch.of(message));
          }
          if (message.topic() == Topic.TICKS && readable(message) instanceof Tick tick) {
            lastTicks.put(tick.cell(), tick);
            long time = message.origin().timestamp();
            out.collect(at(time, Topic.COMMANDS, commandFor(tick, time, commands)));
          }
        });
    lastTicks
        .values()
        .forEach(tick -> out.collect(at(Limits.SLOT, Topic.TICKS, MessageWriter.write(tick))));
  }

  private static Map<Key, List<RawMessage>> commandsOf(Recording recording) {
    Map<Key, List<RawMessage>> commands = new HashMap<>();
    recording.forEach(
        message -> {
          if (message.topic() == Topic.COMMANDS
              && readable(message) instanceof EchoedCommand polled) {
            commands
                .computeIfAbsent(new Key(polled.cell(), polled.slot()), key -> new ArrayList<>(1))
                .add(message);
          }
        });
    return commands;
  }

  /** The first command after the tick; the first of all if clocks differ; an empty one if none. */
  private static byte[] commandFor(Tick tick, long time, Map<Key, List<RawMessage>> commands) {
    List<RawMessage> ofSlot = commands.getOrDefault(new Key(tick.cell(), tick.slot()), List.of());
    return Stream.concat(
            ofSlot.stream().filter(command -> command.origin().timestamp() >= time),
            ofSlot.stream())
        .findFirst()
        .map(RawMessage::value)
        .orElseGet(() -> MessageWriter.write(new Command(tick.cell(), tick.slot(), List.of())));
  }

  /** A tick or a command, which read alike under any settings. */
  private static @Nullable InputMessage readable(RawMessage message) {
    try {
      return ParsedMessage.decode(message, FleetSettings.DEFAULTS).input();
    } catch (BadInputException rejected) {
      return null;
    }
  }

  private static MessageBatch at(long time, Topic topic, byte[] message) {
    return MessageBatch.of(new RawMessage(new MessageOrigin(topic.suffix(), 0, 0, time), message));
  }
}
