package io.freshet.drill;

import static java.util.stream.Collectors.toMap;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** Reads the commands topic, and measures the longest time that a cell has no new command. */
final class CommandGapMeter implements AutoCloseable {
  private record LatestCommand(long slot, long arrivalNanos, long countSoFar) {}

  private final Map<String, LatestCommand> latestByCell = new ConcurrentHashMap<>();
  private final AtomicLong longestGapNanos = new AtomicLong();
  private volatile boolean closed;

  CommandGapMeter(KafkaAccess kafka) {
    TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
    Thread reader = new Thread(() -> readUntilClosed(commands), "drill-commands");
    reader.setDaemon(true);
    reader.start();
  }

  private void readUntilClosed(TopicReader commands) {
    try (commands) {
      while (!closed) {
        commands
            .poll(Duration.ofMillis(100))
            .forEach(raw -> add(MessageReader.command(raw.value())));
      }
    }
  }

  private void add(Command command) {
    LatestCommand last = latestByCell.get(command.cell());
    if (last == null || command.slot() > last.slot()) {
      long now = System.nanoTime();
      longestGapNanos.accumulateAndGet(last == null ? 0 : now - last.arrivalNanos(), Math::max);
      latestByCell.put(
          command.cell(), new LatestCommand(command.slot(), now, count(command.cell()) + 1));
    }
  }

  /** Returns a condition that holds once each of the cells has had {@code more} new commands. */
  BooleanSupplier after(long more, Set<String> cells) {
    Map<String, Long> goals =
        cells.stream().collect(toMap(cell -> cell, cell -> count(cell) + more));
    return () ->
        goals.entrySet().stream().allMatch(goal -> count(goal.getKey()) >= goal.getValue());
  }

  private long count(String cell) {
    LatestCommand last = latestByCell.get(cell);
    return last == null ? 0 : last.countSoFar();
  }

  /** Returns the longest gap between commands that has ended since the previous call. */
  Duration takeLongestGap() {
    return Duration.ofNanos(longestGapNanos.getAndSet(0));
  }

  @Override
  public void close() {
    closed = true;
  }
}
