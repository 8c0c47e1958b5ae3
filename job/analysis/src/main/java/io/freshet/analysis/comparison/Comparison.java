package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.core.fleet.Fleet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What came of a scenario.
 *
 * @param outcomes by budget, then by policy, in the order asked for
 * @param floor the result of an unlimited budget, for a telemetry log
 */
public record Comparison(Scenario scenario, List<Outcome> outcomes, Optional<RunResult> floor) {
  /** Ascending. */
  public List<Integer> budgets() {
    return outcomes.stream().map(Outcome::budget).distinct().sorted().toList();
  }

  /** The outcomes at a budget, cheapest first. Among costs too large to tell apart, age decides. */
  public List<Outcome> ranked(int budget) {
    return outcomes.stream()
        .filter(outcome -> outcome.budget() == budget)
        .sorted(
            Comparator.comparingDouble(Outcome::meanCost)
                .thenComparingDouble(o -> Double.isFinite(o.meanCost()) ? 0 : o.result().meanAge()))
        .toList();
  }

  /** The same, but for these budgets alone. */
  public Comparison at(List<Integer> budgets) {
    return new Comparison(
        scenario, outcomes.stream().filter(o -> budgets.contains(o.budget())).toList(), floor);
  }

  /** The budget to look at closely: the fleet's own if it is among them, else the first. */
  public static int focus(Fleet fleet, List<Integer> budgets) {
    return budgets.contains(fleet.settings().budget()) ? fleet.settings().budget() : budgets.get(0);
  }
}
