package io.freshet.drill;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;

/**
 * Checks that one cell's recording has lost nothing. It shares no code with the job, and recomputes
 * the metrics by visiting every source in every slot.
 */
final class RecordingChecker {
  private static final double TOLERANCE = 1e-9;

  private final Map<String, LongToDoubleFunction> costs;
  private final NavigableMap<Long, JsonNode> ticks = new TreeMap<>();
  private final Map<Long, Set<JsonNode>> receipts = new HashMap<>();
  private final Map<Long, JsonNode> commands = new HashMap<>();
  private final NavigableMap<Long, JsonNode> metrics = new TreeMap<>();
  private final List<String> faults = new ArrayList<>();
  private long repeats;

  RecordingChecker(Map<String, LongToDoubleFunction> costs) {
    this.costs = costs;
  }

  /** Adds a message. {@code topic} is the name without its prefix, such as {@code ticks}. */
  void add(String topic, JsonNode message) {
    long slot = message.path("slot").asLong();
    switch (topic) {
      case "ticks" -> ticks.putIfAbsent(slot, message);
      case "receipts" -> receipts.computeIfAbsent(slot, unused -> new HashSet<>()).add(message);
      case "metrics" -> metrics.put(slot, message);
      case "commands" -> {
        JsonNode first = commands.putIfAbsent(slot, message);
        repeats += first == null ? 0 : 1;
        if (first != null && !first.equals(message)) {
          faults.add("slot " + slot + " has two different commands");
        }
      }
      default -> {}
    }
  }

  long slots() {
    return ticks.size();
  }

  long repeats() {
    return repeats;
  }

  List<String> faults() {
    List<String> all = new ArrayList<>(faults);
    if (ticks.isEmpty()) {
      return List.of("there are no ticks");
    }
    for (long slot = 0; slot <= ticks.lastKey(); slot++) {
      JsonNode tick = ticks.get(slot);
      if (tick == null || !commands.containsKey(slot)) {
        all.add("slot " + slot + " has no " + (tick == null ? "tick" : "command"));
      } else if (tick.path("receipts").asInt() != receiptsOf(slot - 1).size()) {
        all.add("the receipts of slot " + (slot - 1) + " are not those that were announced");
      }
    }
    JsonNode reported = metrics.get(ticks.lastKey());
    if (reported == null) {
      all.add("the last slot has no metrics");
      return all;
    }
    totals()
        .forEach(
            (name, expected) -> {
              double actual = reported.path(name).asDouble(Double.NaN);
              if (!(Math.abs(actual - expected) <= TOLERANCE * expected)) {
                all.add(name + " is reported as " + actual + " but comes to " + expected);
              }
            });
    return all;
  }

  /** Recomputes the totals of the final metrics message, keyed by their field names. */
  Map<String, Double> totals() {
    Map<String, Long> freshest = new HashMap<>();
    long slots = ticks.lastKey() + 1;
    double cost = 0;
    double ages = 0;
    double maxAge = 0;
    double polls = 0;
    double delivered = 0;
    for (long slot = 0; slot < slots; slot++) {
      for (JsonNode receipt : receiptsOf(slot - 1)) {
        if (receipt.path("delivered").asBoolean()) {
          long sampled = receipt.path("sampled").asLong(receipt.path("polled").asLong(slot - 1));
          freshest.merge(receipt.path("source").asText(), sampled, Math::max);
          delivered++;
        }
      }
      for (Map.Entry<String, LongToDoubleFunction> source : costs.entrySet()) {
        long age = slot - freshest.getOrDefault(source.getKey(), -1L);
        cost += source.getValue().applyAsDouble(age);
        ages += (double) age;
        maxAge = Math.max(maxAge, (double) age);
      }
      JsonNode command = commands.get(slot);
      JsonNode next = ticks.get(slot + 1);
      if (command != null && (next == null || !next.path("ignored").asBoolean())) {
        polls += command.path("polls").size();
      }
    }
    return new TreeMap<>(
        Map.of(
            "slots", (double) slots,
            "totalCost", cost,
            "meanCost", cost / slots,
            "meanAge", ages / slots / costs.size(),
            "maxAge", maxAge,
            "polls", polls,
            "delivered", delivered));
  }

  private Set<JsonNode> receiptsOf(long slot) {
    return receipts.getOrDefault(slot, Set.of());
  }
}
