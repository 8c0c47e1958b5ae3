package io.freshet.bench.pipeline;

import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Simulates a cell's gateway and devices. It duplicates messages, loses receipts, skips slots, adds
 * and removes sources, and chooses its own polls when a command is late.
 */
final class SimulatedGateway {
  private static final int SLOTS = 200;

  final String cell;

  /** The messages that reached Kafka, without duplicates. The invariants are checked on these. */
  final List<Tick> ticks = new ArrayList<>();

  final List<Receipt> receipts = new ArrayList<>();
  final List<SourceChange> changes = new ArrayList<>();

  private final SimulatedKafka kafka;
  private final SplittableRandom random;
  private final long commandTimeoutMs;
  private final boolean successesOnly;
  private final int maxDelaySlots;
  private final Set<String> members = new TreeSet<>();

  /** Sources that the job certainly knows: those in the fleet file or in one of its commands. */
  private final Set<String> known = new TreeSet<>();

  private final List<Receipt> delayedReceipts = new ArrayList<>();
  private int commandsRead;
  private long slot;
  private long lastTickMs;
  private boolean finished;

  SimulatedGateway(String cell, Fleet fleet, SimulatedKafka kafka, SplittableRandom random) {
    this.cell = cell;
    this.kafka = kafka;
    this.random = random;
    this.commandTimeoutMs = random.nextInt(3) == 0 ? Long.MAX_VALUE : random.nextInt(20, 200);
    this.successesOnly = random.nextBoolean();
    this.maxDelaySlots = random.nextInt(3) * random.nextInt(4);
    fleet.sources().forEach(source -> members.add(source.id()));
    known.addAll(members);
    slot = random.nextBoolean() ? 0 : random.nextInt(1_000_000);
    send(Tick.of(cell, slot, 0));
  }

  boolean isFinished() {
    return finished;
  }

  void step() {
    Command command = finished ? null : firstCommand();
    if (ticks.size() == SLOTS) {
      finished |= command != null;
    } else if (command != null) {
      List<String> ids = command.polls().stream().map(Command.Poll::source).toList();
      known.addAll(ids);
      endSlot(ids, false);
    } else if (kafka.nowMs - lastTickMs > commandTimeoutMs) {
      endSlot(known.stream().filter(id -> random.nextInt(known.size()) < 2).toList(), true);
    }
  }

  private @Nullable Command firstCommand() {
    List<RawMessage> commands = kafka.all(Topic.COMMANDS);
    while (commandsRead < commands.size()) {
      Command command = MessageReader.command(commands.get(commandsRead++).value());
      if (command.cell().equals(cell) && command.slot() == slot) {
        return command;
      }
    }
    return null;
  }

  private void endSlot(List<String> polled, boolean ignored) {
    for (String id : polled) {
      boolean delivered = !id.endsWith("3") && random.nextInt(4) > 0;
      if ((delivered || !successesOnly) && random.nextInt(20) > 0) {
        delayedReceipts.add(
            new Receipt(
                cell,
                slot + random.nextInt(maxDelaySlots + 1),
                id,
                delivered,
                slot,
                slot - random.nextInt(2),
                id.endsWith("2") || id.endsWith("3") ? random.nextInt(6) : Receipt.UNMEASURED));
      }
    }
    List<Receipt> due = delayedReceipts.stream().filter(receipt -> receipt.slot() <= slot).toList();
    delayedReceipts.removeAll(due);
    for (Receipt late : due) {
      // One receipt in 400 is counted in the next tick but never published.
      if (random.nextInt(400) > 0) {
        receipts.add(
            new Receipt(
                cell,
                slot,
                late.source(),
                late.delivered(),
                late.polled(),
                late.sampled(),
                late.size()));
        publish(Topic.RECEIPTS, MessageWriter.write(receipts.get(receipts.size() - 1)));
      }
    }
    if (!receipts.isEmpty() && random.nextInt(10) == 0) {
      publish(
          Topic.RECEIPTS,
          MessageWriter.write(
              receipts.get(random.nextInt(Math.max(0, receipts.size() - 30), receipts.size()))));
    }
    slot += random.nextInt(30) == 0 ? random.nextInt(2, 6) : 1;
    Tick next =
        Tick.of(cell, slot, due.size()).withChanges(random.nextInt(12) == 0 ? changeFleet() : 0);
    next = ignored ? next.asIgnored() : next;
    send(ticks.size() == SLOTS - 1 ? next.withMetrics() : next);
  }

  private int changeFleet() {
    String id = "b-" + random.nextInt(1, 13);
    SourceChange change;
    if (members.contains(id) && random.nextBoolean()) {
      change = SourceChange.remove(slot, cell, id);
      members.remove(id);
      known.remove(id);
      delayedReceipts.removeIf(receipt -> receipt.source().equals(id));
    } else {
      Source source =
          new Source(
                  cell,
                  random.nextInt(4) == 0 ? "b" : id,
                  CostReader.parse(random.nextInt(1, 40) + "x + step(9)"),
                  random.nextBoolean() ? Source.UNSTATED : 0.5)
              .with(
                  new PollRules(
                      random.nextInt(1, 3), random.nextInt(1, 6), random.nextInt(1, 4), false));
      change =
          new SourceChange(
              SourceChange.Kind.PUT,
              slot,
              new SourceGroup(
                  source, source.id().equals("b") ? random.nextInt(1, 13) : SourceGroup.SINGLE));
      change.group().sources().forEach(each -> members.add(each.id()));
    }
    changes.add(change);
    kafka.append(Topic.SOURCES, cell, MessageWriter.write(change));
    return 1;
  }

  private void send(Tick tick) {
    ticks.add(tick);
    lastTickMs = kafka.nowMs;
    publish(Topic.TICKS, MessageWriter.write(tick));
  }

  private void publish(Topic topic, byte[] message) {
    do {
      kafka.append(topic, cell, message);
    } while (random.nextInt(12) == 0);
  }
}
