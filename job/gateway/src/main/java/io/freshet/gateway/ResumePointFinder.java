package io.freshet.gateway;

import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads the ends of the Kafka topics to find the slot at which a restarted gateway resumes. */
public final class ResumePointFinder {
  private static final long FIRST_READ_MESSAGES = 2000;

  /**
   * Where one cell resumes after a restart of the gateway.
   *
   * @param nextTick {@link Tick#fromScratch} for a new cell, and otherwise the tick after its last
   *     slot, with the count of the receipts published since the last tick. If there are none, the
   *     tick is marked {@code ignored}, as the last command may not have been acted on.
   * @param lastTickAt when the last tick reached Kafka, or null if none was found
   */
  record ResumePoint(Tick nextTick, @Nullable Instant lastTickAt) {
    Optional<Duration> sinceLastTick() {
      return Optional.ofNullable(lastTickAt).map(time -> Duration.between(time, Instant.now()));
    }

    /** The next tick, moved forward by the slots that passed while no gateway ran. */
    Tick skipping(long slots) {
      Tick tick = Tick.of(nextTick.cell(), nextTick.slot() + slots, nextTick.receipts());
      return nextTick.ignored() ? tick.asIgnored() : tick;
    }
  }

  /** One cell's last tick, and the receipts that were published after it. */
  private static final class RecentMessages {
    long lastTickSlot = -1;
    @Nullable Instant lastTickAt;
    boolean hasTick;
    boolean hasOlderReceipt;
    final Set<Receipt> receipts = new HashSet<>();

    /** Whether a slot is the last tick's or later, but not so much later that it is a mistake. */
    boolean isPlausible(long slot) {
      return slot >= lastTickSlot && slot <= lastTickSlot + MessageTimingLimits.DEFAULTS.maxJump();
    }

    void onTick(Tick tick, long timestamp) {
      hasTick = true;
      if (lastTickSlot < 0 || isPlausible(tick.slot())) {
        lastTickSlot = tick.slot();
        lastTickAt = timestamp > 0 ? Instant.ofEpochMilli(timestamp) : null;
      }
    }

    void onReceipt(Receipt receipt) {
      hasOlderReceipt |= receipt.slot() < lastTickSlot;
      if (lastTickSlot >= 0 && isPlausible(receipt.slot())) {
        // Keep only the slot, source and poll, so that duplicates count once, as in the job.
        long polled = receipt.polled();
        receipts.add(
            new Receipt(receipt.cell(), receipt.slot(), receipt.source(), true, polled, polled));
      }
    }

    /** Resumes after the last tick or receipt: a crash may leave receipts after the last tick. */
    ResumePoint resumePoint(String cell) {
      long last = receipts.stream().mapToLong(Receipt::slot).reduce(lastTickSlot, Math::max);
      if (last < 0) {
        return new ResumePoint(Tick.fromScratch(cell), null);
      }
      Tick next = Tick.of(cell, last + 1, receipts.size());
      boolean inDoubt = receipts.isEmpty() || last > lastTickSlot;
      return new ResumePoint(inDoubt ? next.asIgnored() : next, lastTickAt);
    }
  }

  private final Map<String, RecentMessages> byCell = new HashMap<>();
  private final KafkaAccess kafka;

  private ResumePointFinder(KafkaAccess kafka, Set<String> cells) {
    this.kafka = kafka;
    cells.forEach(cell -> byCell.put(cell, new RecentMessages()));
  }

  /** The tick that each cell should send next. */
  public static Map<String, Tick> nextTicks(KafkaAccess kafka, Set<String> cells) {
    Map<String, Tick> next = new HashMap<>();
    find(kafka, cells).forEach((cell, point) -> next.put(cell, point.nextTick()));
    return next;
  }

  static Map<String, ResumePoint> find(KafkaAccess kafka, Set<String> cells) {
    ResumePointFinder finder = new ResumePointFinder(kafka, cells);
    // Ticks are read after commands, because they reach later slots while the job is down.
    finder.readBackwards(Topic.COMMANDS, cell -> cell.lastTickSlot >= 0);
    finder.readBackwards(Topic.TICKS, cell -> cell.hasTick);
    finder.readBackwards(Topic.RECEIPTS, cell -> cell.lastTickSlot < 0 || cell.hasOlderReceipt);
    Map<String, ResumePoint> points = new HashMap<>();
    finder.byCell.forEach((cell, recent) -> points.put(cell, recent.resumePoint(cell)));
    return points;
  }

  /** Reads ever longer tails of a topic, until each cell has enough or the whole topic is read. */
  private void readBackwards(Topic topic, Predicate<RecentMessages> hasEnough) {
    try (TopicReader reader = new TopicReader(kafka, List.of(topic))) {
      long count = FIRST_READ_MESSAGES;
      while (!byCell.values().stream().allMatch(hasEnough) && !reader.readLast(count, this::add)) {
        count *= 10;
      }
    }
  }

  private void add(RawMessage message) {
    try {
      if (message.topic() == Topic.COMMANDS) {
        Command command = MessageReader.command(message.value());
        RecentMessages recent = ofCell(command.cell());
        recent.lastTickSlot = Math.max(recent.lastTickSlot, command.slot());
      } else if (message.topic() == Topic.TICKS) {
        Tick tick = MessageReader.tick(message.value());
        ofCell(tick.cell()).onTick(tick, message.origin().timestamp());
      } else {
        Receipt receipt = MessageReader.receipt(message.value());
        ofCell(receipt.cell()).onReceipt(receipt);
      }
    } catch (BadInputException e) {
      // The job has rejected this message, so it did not move the cell to another slot.
    }
  }

  /** A cell's recent messages. A cell of another gateway gets a throwaway object. */
  private RecentMessages ofCell(String cell) {
    return byCell.getOrDefault(cell, new RecentMessages());
  }
}
