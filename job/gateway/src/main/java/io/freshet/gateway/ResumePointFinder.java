package io.freshet.gateway;

import io.freshet.core.fleet.MessageTolerance;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds out from the topics where a gateway left off. */
public final class ResumePointFinder {
  private static final long FIRST_LOOK = 2000;

  /**
   * Where a cell stands.
   *
   * @param next {@link Tick#fromScratch} for a new cell, and otherwise the tick after its last
   *     slot. It announces the receipts that were published since the last tick. If there are none,
   *     the last command may not have been acted on, and the tick says so.
   * @param lastTickAt when the last tick reached Kafka, if one is there
   */
  public record Position(Tick next, @Nullable Instant lastTickAt) {
    /** The next tick, were it sent that many slots later. */
    public Tick skipping(long slots) {
      Tick tick = Tick.of(next.cell(), next.slot() + slots, next.receipts());
      return next.ignored() ? tick.asIgnored() : tick;
    }
  }

  /** What the ends of the topics say of one cell. */
  private static final class Trail {
    long lastTick = -1;
    @Nullable Instant lastTickAt;
    boolean hasTick;
    boolean hasOlderReceipt;
    final Set<Receipt> receipts = new HashSet<>();

    /** A stray message from a bad clock must not be followed. */
    boolean isNear(long slot) {
      return slot >= lastTick && slot <= lastTick + MessageTolerance.DEFAULTS.maxJump();
    }

    void onTick(Tick tick, long timestamp) {
      hasTick = true;
      if (lastTick < 0 || isNear(tick.slot())) {
        lastTick = tick.slot();
        lastTickAt = timestamp > 0 ? Instant.ofEpochMilli(timestamp) : null;
      }
    }

    void onReceipt(Receipt receipt) {
      hasOlderReceipt |= receipt.slot() < lastTick;
      if (lastTick >= 0 && isNear(receipt.slot())) {
        // As the job does, count a source's receipts for one poll in one slot once.
        long polled = receipt.polled();
        receipts.add(
            new Receipt(receipt.cell(), receipt.slot(), receipt.source(), true, polled, polled));
      }
    }

    /** A gateway that died with a backlog may have got out receipts beyond its last tick. */
    Position position(String cell) {
      long last = receipts.stream().mapToLong(Receipt::slot).reduce(lastTick, Math::max);
      if (last < 0) {
        return new Position(Tick.fromScratch(cell), null);
      }
      Tick next = Tick.of(cell, last + 1, receipts.size());
      boolean inDoubt = receipts.isEmpty() || last > lastTick;
      return new Position(inDoubt ? next.asIgnored() : next, lastTickAt);
    }
  }

  private ResumePointFinder() {}

  /** The tick that each cell should send next. */
  public static Map<String, Tick> nextTicks(KafkaAccess kafka, Set<String> cells) {
    Map<String, Tick> next = new HashMap<>();
    find(kafka, cells).forEach((cell, position) -> next.put(cell, position.next()));
    return next;
  }

  public static Map<String, Position> find(KafkaAccess kafka, Set<String> cells) {
    Map<String, Trail> trails = new HashMap<>();
    cells.forEach(cell -> trails.put(cell, new Trail()));
    Trail others = new Trail();
    lookBack(
        kafka,
        Topic.COMMANDS,
        () -> trails.values().stream().allMatch(trail -> trail.lastTick >= 0),
        message -> {
          Command command = MessageReader.command(message.value());
          Trail trail = trails.getOrDefault(command.cell(), others);
          trail.lastTick = Math.max(trail.lastTick, command.slot());
        });
    // While the job is down, ticks run ahead of commands.
    lookBack(
        kafka,
        Topic.TICKS,
        () -> trails.values().stream().allMatch(trail -> trail.hasTick),
        message -> {
          Tick tick = MessageReader.tick(message.value());
          trails.getOrDefault(tick.cell(), others).onTick(tick, message.origin().timestamp());
        });
    lookBack(
        kafka,
        Topic.RECEIPTS,
        () ->
            trails.values().stream().allMatch(trail -> trail.lastTick < 0 || trail.hasOlderReceipt),
        message -> {
          Receipt receipt = MessageReader.receipt(message.value());
          if (trails.containsKey(receipt.cell())) {
            trails.get(receipt.cell()).onReceipt(receipt);
          }
        });
    Map<String, Position> positions = new HashMap<>();
    trails.forEach((cell, trail) -> positions.put(cell, trail.position(cell)));
    return positions;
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
