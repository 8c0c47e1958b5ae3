package io.freshet.drill;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongToDoubleFunction;

/** The drill's fleet. Each cost is given as text for the job, and as a function for the checker. */
final class DrillFleet {
  static final Set<String> CELLS = Set.of("north", "south");
  private static final int BUDGET = 8;

  private record Kind(String id, int count, double p, String cost, LongToDoubleFunction f) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind("arm", 20, 0.9, "x^2", age -> (double) age * age),
          new Kind("cart", 400, 0.7, "3*x", age -> 3.0 * age),
          new Kind("freezer", 75, 0.5, "x + 50*step(40)", age -> age + (age >= 40 ? 50.0 : 0.0)),
          new Kind("cellar", 5, 0.02, "x", age -> age));

  private DrillFleet() {}

  static String yaml() {
    StringBuilder yaml = new StringBuilder("budget: " + BUDGET + "\nsources:\n");
    for (String cell : CELLS) {
      for (Kind kind : KINDS) {
        yaml.append(
            "  - {id: %s-%s, cell: %s, count: %s, p: %s, cost: %s}\n"
                .formatted(cell, kind.id(), cell, kind.count(), kind.p(), kind.cost()));
      }
    }
    return yaml.toString();
  }

  /** The cost of each source of a cell, by its id. */
  static Map<String, LongToDoubleFunction> costs(String cell) {
    Map<String, LongToDoubleFunction> costs = new HashMap<>();
    for (Kind kind : KINDS) {
      for (int n = 1; n <= kind.count(); n++) {
        costs.put(cell + "-" + kind.id() + "-" + n, kind.f());
      }
    }
    return costs;
  }
}
