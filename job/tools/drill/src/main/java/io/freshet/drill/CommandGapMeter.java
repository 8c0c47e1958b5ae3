package io.freshet.drill;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Listens to the commands as a gateway does, and measures how long a cell goes without a new one.
 */
final class CommandGapMeter implements AutoCloseable {
  private record Beat(long slot, long at) {}

  private final Map<String, Beat> latest = new HashMap<>();
  private final Map<String, Long> beats = new HashMap<>();
  private final Thread listener;
  private long longestGap;
  private volatile boolean closed;

  CommandGapMeter(KafkaAccess kafka) {
    TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
    listener =
        new Thread(
            () -> {
              try (commands) {
                while (!closed) {
                  for (RawMessage message : commands.poll(Duration.ofMillis(100))) {
                    hear(MessageReader.command(message.value()));
                  }
                }
              }
            },
            "drill-pulse");
    listener.setDaemon(true);
    listener.start();
  }

  private synchronized void hear(Command command) {
    Beat last = latest.get(command.cell());
    if (last == null || command.slot() > last.slot()) {
      long now = System.nanoTime();
      longestGap = last == null ? longestGap : Math.max(longestGap, now - last.at());
      latest.put(command.cell(), new Beat(command.slot(), now));
      beats.merge(command.cell(), 1L, Long::sum);
    }
  }

  /** A test for whether each of the cells has had that many new commands from now on. */
  synchronized BooleanSupplier after(long count, Set<String> cells) {
    Map<String, Long> before = new HashMap<>(beats);
    return () ->
        cells.stream().allMatch(cell -> beatsOf(cell) >= before.getOrDefault(cell, 0L) + count);
  }

  private synchronized long beatsOf(String cell) {
    return beats.getOrDefault(cell, 0L);
  }

  /** The longest gap that ended since the last call. */
  synchronized Duration takeLongestGap() {
    Duration gap = Duration.ofNanos(longestGap);
    longestGap = 0;
    return gap;
  }

  @Override
  public void close() {
    closed = true;
  }
}
