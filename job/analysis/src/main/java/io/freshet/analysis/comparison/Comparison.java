package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The results of running several policies and budgets on one scenario.
 *
 * @param outcomes ordered by budget, then by policy, as the user listed them
 * @param search the least budget found to give nearly the lowest possible cost, if one was sought
 */
public record Comparison(
    Scenario scenario,
    List<PolicyOutcome> outcomes,
    PolicyRankingCost measure,
    Optional<BudgetSearch.Result> search) {
  public Comparison(Scenario scenario, List<PolicyOutcome> outcomes, PolicyRankingCost measure) {
    this(scenario, outcomes, measure, Optional.empty());
  }

  public Comparison with(BudgetSearch.Result found) {
    return new Comparison(scenario, outcomes, measure, Optional.of(found));
  }

  /** Returns the budgets that were run, in ascending order. */
  public List<Integer> budgets() {
    return outcomes.stream().map(PolicyOutcome::budget).distinct().sorted().toList();
  }

  /** Returns the outcomes at a budget, cheapest first. Infinite costs are ordered by mean age. */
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

  /** Returns a copy that keeps only the outcomes at the given budgets. */
  public Comparison at(List<Integer> budgets) {
    return new Comparison(
        scenario,
        outcomes.stream().filter(o -> budgets.contains(o.budget())).toList(),
        measure,
        search);
  }

  /** Picks the budget to report in detail: the fleet's own if it is listed, else the first. */
  public static int focus(Fleet fleet, List<Integer> budgets) {
    return budgets.contains(fleet.settings().budget()) ? fleet.settings().budget() : budgets.get(0);
  }
}
