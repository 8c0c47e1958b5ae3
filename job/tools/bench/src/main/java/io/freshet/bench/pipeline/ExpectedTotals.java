package io.freshet.bench.pipeline;

import static java.util.Objects.requireNonNull;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Recomputes a cell's metrics from its gateway's messages, source by source and slot by slot. */
final class ExpectedTotals {
  private ExpectedTotals() {}

  /** Returns the totals, keyed by their field names in a metrics message. */
  static Map<String, Double> of(
      Fleet fleet, SimulatedGateway gateway, Map<Long, Command> commands) {
    List<Tick> ticks = gateway.ticks;
    long first = ticks.get(0).slot();
    Map<String, Cost> costs = new HashMap<>();
    Map<String, Long> samples = new HashMap<>();
    BiConsumer<Source, Long> put =
        (source, slot) -> {
          costs.put(source.id(), source.cost());
          samples.putIfAbsent(source.id(), slot - 1);
        };
    fleet.sources().forEach(source -> put.accept(source, first));
    Map<Long, List<Receipt>> deliveries =
        gateway.receipts.stream()
            .filter(Receipt::delivered)
            .collect(Collectors.groupingBy(Receipt::slot));
    Map<Long, List<SourceChange>> changes =
        gateway.changes.stream().collect(Collectors.groupingBy(SourceChange::slot));
    double cost = 0;
    LongSummaryStatistics ages = new LongSummaryStatistics();
    for (long slot = first; slot <= ticks.get(ticks.size() - 1).slot(); slot++) {
      deliveries
          .getOrDefault(slot - 1, List.of())
          .forEach(receipt -> samples.merge(receipt.source(), receipt.sampled(), Math::max));
      for (SourceChange change : changes.getOrDefault(slot, List.of())) {
        if (change.kind() == SourceChange.Kind.PUT) {
          change.group().sources().forEach(source -> put.accept(source, change.slot()));
        } else {
          samples.remove(change.group().template().id());
        }
      }
      for (Map.Entry<String, Long> sample : samples.entrySet()) {
        cost += requireNonNull(costs.get(sample.getKey())).at(slot - sample.getValue());
        ages.accept(slot - sample.getValue());
      }
    }
    double polls =
        IntStream.range(0, ticks.size())
            .filter(i -> i + 1 == ticks.size() || !ticks.get(i + 1).ignored())
            .map(i -> requireNonNull(commands.get(ticks.get(i).slot())).polls().size())
            .sum();
    return new TreeMap<>(
        Map.of(
            "totalCost",
            cost,
            "meanAge",
            ages.getAverage(),
            "maxAge",
            (double) ages.getMax(),
            "polls",
            polls,
            "delivered",
            deliveries.values().stream().mapToDouble(List::size).sum()));
  }
}
