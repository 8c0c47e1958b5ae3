package io.freshet.core.schedule;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.IdTable;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.number.Score;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The scheduler as its definition reads: one table, every source scored in every slot, every cost
 * added slot by slot. It shares the policies' formulas and the {@link CellLinkState} with the real
 * one, and nothing else.
 */
public final class FullScan {
  private final FleetSettings settings;
  private final SourceTable table = new SourceTable();
  private final Policy policy;
  private final Map<String, Long> inFlight = new TreeMap<>();
  private long previousSlot = -1;
  private long accountedTo;
  double totalCost;
  long maxAge;
  long polls;
  private final Map<String, Long> lastPolled = new HashMap<>();
  private final List<SourceEvent> events = new ArrayList<>();
  private final CellLink link;
  private EchoedCommand last = EchoedCommand.NOTHING;
  private final Map<String, Command.Poll> charged = new HashMap<>();
  private final Map<String, Integer> timedOutSizes = new HashMap<>();
  private final Map<String, Long> timedOutSlots = new HashMap<>();

  /**
   * What the slots so far have spent beyond their budgets; less than 0 if the last has some left.
   */
  private long debt;

  public FullScan(FleetSettings settings) {
    this.settings = settings;
    this.link = new CellLink(settings);
    this.policy = Policies.named(settings.policy()).create(table);
  }

  public void put(long slot, Source source) {
    events.add(new SourceEvent.Put(slot, source));
  }

  public void remove(long slot, String id) {
    events.add(new SourceEvent.Removed(slot, id));
  }

  public void receive(Receipt receipt) {
    events.add(new SourceEvent.Received(receipt, false));
  }

  private void applyPut(long slot, Source source) {
    accountBefore(slot);
    int known = table.ids().find(source.id());
    if (known != IdTable.ABSENT) {
      double formerP = table.statedP(known);
      table.describe(known, source);
      policy.onRevise(known, formerP);
      return;
    }
    int row = table.add(source, slot - 1);
    policy.resize(table.ids().capacity());
    policy.onJoin(row);
  }

  private void applyRemoval(long slot, String id) {
    accountBefore(slot);
    int row = table.ids().find(id);
    if (row != IdTable.ABSENT) {
      table.remove(row);
      inFlight.remove(id);
      timedOutSlots.remove(id);
      lastPolled.remove(id);
    }
  }

  private void applyReceipt(Receipt receipt) {
    accountBefore(receipt.slot() + 1);
    int row = table.ids().find(receipt.source());
    if (row == IdTable.ABSENT) {
      return;
    }
    lastPolled.merge(receipt.source(), receipt.polled(), Math::max);
    policy.onReceipt(row, receipt, receipt.polled() + settings.pollTimeout() <= previousSlot);
    if (receipt.delivered()) {
      table.setSample(row, Math.max(table.sample(row), receipt.sampled()));
    }
    String id = receipt.source();
    boolean isMeasured = receipt.size() != Receipt.UNMEASURED;
    Command.Poll poll = charged.get(id);
    boolean endsPoll = receipt.polled() >= inFlight.getOrDefault(id, Long.MAX_VALUE);
    if (endsPoll) {
      inFlight.remove(id);
      debt +=
          (isMeasured ? receipt.size() : receipt.delivered() ? poll.size() : poll.missSize())
              - poll.size();
    } else if (timedOutSlots.remove(id, receipt.polled()) && isMeasured) {
      debt += receipt.size() - timedOutSizes.get(id);
    }
    if (receipt.delivered() || receipt.size() > 0 || (endsPoll && !isMeasured)) {
      timedOutSlots.remove(id);
    }
  }

  public Command decide(Tick tick) {
    long slot = tick.slot();
    int budget = tick.budget() == Tick.UNSAID ? settings.budget() : tick.budget();
    if (!tick.ignored()) {
      last.ids().forEach(id -> lastPolled.put(id, previousSlot));
      debt += last.polls().stream().mapToLong(EchoedCommand.Poll::size).sum();
    } else {
      inFlight.values().removeIf(polled -> polled == previousSlot);
    }
    policy.onSlot(
        link.open(
                tick,
                previousSlot,
                tick.ignored() ? EchoedCommand.NOTHING : last,
                events,
                table.load())
            .state());
    for (SourceEvent event : events) {
      if (event instanceof SourceEvent.Put put) {
        applyPut(put.inForce(), put.source());
      } else if (event instanceof SourceEvent.Received got) {
        applyReceipt(got.receipt());
      } else {
        applyRemoval(event.inForce(), event.id());
      }
    }
    events.clear();
    debt = Math.max(0, debt - (slot - previousSlot - 1) * budget) - budget;
    accountBefore(slot + 1);

    new TreeMap<>(inFlight)
        .forEach(
            (id, polled) -> {
              if (polled + settings.pollTimeout() <= slot) {
                policy.onTimeout(table.ids().find(id), polled);
                debt += charged.get(id).missSize() - charged.get(id).size();
                timedOutSlots.put(id, polled);
                timedOutSizes.put(id, charged.get(id).missSize());
                inFlight.remove(id);
              }
            });
    polls -= tick.ignored() ? last.ids().size() : 0;
    long[] left = {Math.min(budget, -debt)};
    List<Command.Poll> chosen =
        rows()
            .filter(row -> mayBePolled(row, slot))
            .mapToObj(
                row ->
                    new Scored(
                        table.ids().id(row),
                        policy.score(row, slot),
                        table.age(row, slot),
                        policy.asLearned(row, table.rules(row))))
            .filter(
                source -> !inFlight.containsKey(source.id()) && source.score() != Score.WITHHELD)
            .sorted(
                Comparator.comparingLong(Scored::score)
                    .thenComparingLong(source -> policy.breaksTiesByAge() ? source.age() : 0)
                    .reversed()
                    .thenComparing(Scored::id, UserText.CODE_POINT_ORDER))
            .takeWhile(source -> (left[0] -= source.rules().size()) + source.rules().size() > 0)
            .map(
                source ->
                    new Command.Poll(
                        source.id(),
                        source.age(),
                        Score.toDouble(source.score()),
                        source.rules().size(),
                        source.rules().missSize()))
            .toList();
    chosen.forEach(poll -> inFlight.put(poll.source(), slot));
    chosen.forEach(poll -> charged.put(poll.source(), poll));
    polls += chosen.size();
    previousSlot = slot;
    Command command = new Command(tick.cell(), slot, chosen);
    last = EchoedCommand.of(command);

    return command;
  }

  private boolean mayBePolled(int row, long slot) {
    Long polled = lastPolled.get(table.ids().id(row));
    return !table.rules(row).push()
        && (polled == null || slot - polled >= table.rules(row).minInterval());
  }

  private record Scored(String id, long score, long age, PollRules rules) {}

  private IntStream rows() {
    return IntStream.range(0, table.ids().capacity()).filter(table.ids()::contains);
  }

  private void accountBefore(long slot) {
    for (; accountedTo < slot; accountedTo++) {
      rows()
          .forEach(
              row -> {
                totalCost +=
                    new Cost(table.weight(row), table.shape(row)).at(table.age(row, accountedTo));
                maxAge = Math.max(maxAge, table.age(row, accountedTo));
              });
    }
  }
}
