package io.freshet.cli.gateway;

import io.freshet.core.fleet.Patience;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.flink.kafka.KafkaAccess;
import io.freshet.flink.kafka.TopicReader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Finds out from the topics where a gateway left off. */
public final class Resumption {
  private static final long FIRST_LOOK = 2000;

  private Resumption() {}

  /**
   * The tick that each cell should send next: slot 0 for a new cell, and otherwise the one after
   * its last. It announces the receipts that were published before the gateway stopped. If there
   * are none, the last command may not have been acted on, and the tick says so.
   */
  public static Map<String, Tick> nextTicks(KafkaAccess kafka, Set<String> cells) {
    Map<String, Long> last = new HashMap<>();
    lookBack(
        kafka,
        Topic.COMMANDS,
        () -> last.keySet().containsAll(cells),
        message -> {
          Command command = MessageReader.command(message.value());
          last.merge(command.cell(), command.slot(), Math::max);
        });
    // While the job is down, ticks run ahead of commands. A stray far tick must not be followed.
    Set<String> ticked = new HashSet<>();
    lookBack(
        kafka,
        Topic.TICKS,
        () -> ticked.containsAll(cells),
        message -> {
          Tick tick = MessageReader.tick(message.value());
          ticked.add(tick.cell());
          last.merge(
              tick.cell(),
              tick.slot(),
              (known, slot) ->
                  slot > known + Patience.DEFAULTS.maxJump() ? known : Math.max(known, slot));
        });
    last.keySet().retainAll(cells);
    Map<String, Set<Receipt>> published = new HashMap<>();
    Set<String> passed = new HashSet<>();
    lookBack(
        kafka,
        Topic.RECEIPTS,
        () -> passed.containsAll(last.keySet()),
        message -> {
          Receipt receipt = MessageReader.receipt(message.value());
          long slot = last.getOrDefault(receipt.cell(), -1L);
          if (receipt.slot() == slot) {
            published.computeIfAbsent(receipt.cell(), cell -> new HashSet<>()).add(receipt);
          } else if (receipt.slot() < slot) {
            passed.add(receipt.cell());
          }
        });
    Map<String, Tick> next = new HashMap<>();
    for (String cell : cells) {
      Tick tick =
          Tick.of(
              cell,
              last.getOrDefault(cell, -1L) + 1,
              published.getOrDefault(cell, Set.of()).size());
      next.put(cell, tick.slot() > 0 && tick.receipts() == 0 ? tick.asIgnored() : tick);
    }
    return next;
  }

  /** Reads ever more of a topic's end, until that is enough or all of it. */
  private static void lookBack(
      KafkaAccess kafka, Topic topic, BooleanSupplier enough, Consumer<RawMessage> reader) {
    Consumer<RawMessage> lenient =
        message -> {
          try {
            reader.accept(message);
          } catch (BadInputException e) {
            // The job has rejected it, so it says nothing of where the cell stands.
          }
        };
    try (TopicReader tail = new TopicReader(kafka, List.of(topic))) {
      long count = FIRST_LOOK;
      while (!enough.getAsBoolean() && !tail.readLast(count, lenient)) {
        count *= 10;
      }
    }
  }
}
