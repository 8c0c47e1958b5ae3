package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What came of a scenario.
 *
 * @param outcomes by budget, then by policy, in the order asked for
 * @param search what a search for the budget found, if there was one
 */
public record Comparison(
    Scenario scenario,
    List<PolicyOutcome> outcomes,
    CostMeasure measure,
    Optional<BudgetSearch.Result> search) {
  public Comparison(Scenario scenario, List<PolicyOutcome> outcomes, CostMeasure measure) {
    this(scenario, outcomes, measure, Optional.empty());
  }

  public Comparison with(BudgetSearch.Result found) {
    return new Comparison(scenario, outcomes, measure, Optional.of(found));
  }

  /** Ascending. */
  public List<Integer> budgets() {
    return outcomes.stream().map(PolicyOutcome::budget).distinct().sorted().toList();
  }

  /** The outcomes at a budget, cheapest first. Among costs too large to tell apart, age decides. */
  public List<PolicyOutcome> ranked(int budget) {
    record Measured(PolicyOutcome outcome, double cost) {}
    return outcomes.stream()
        .filter(outcome -> outcome.budget() == budget)
        .map(outcome -> new Measured(outcome, measure.of(outcome)))
        .sorted(
            Comparator.comparingDouble(Measured::cost)
                .thenComparingDouble(
                    one -> Double.isFinite(one.cost) ? 0 : one.outcome.result().meanAge()))
        .map(Measured::outcome)
        .toList();
  }

  /** The same, but for these budgets alone. */
  public Comparison at(List<Integer> budgets) {
    return new Comparison(
        scenario,
        outcomes.stream().filter(o -> budgets.contains(o.budget())).toList(),
        measure,
        search);
  }

  /** The budget to look at closely: the fleet's own if it is among them, else the first. */
  public static int focus(Fleet fleet, List<Integer> budgets) {
    return budgets.contains(fleet.settings().budget()) ? fleet.settings().budget() : budgets.get(0);
  }
}
