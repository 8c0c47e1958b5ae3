package io.freshet.analysis.comparison;

import io.freshet.core.text.NumberText;
import java.util.List;
import java.util.Optional;

/** Writes the sentences of a comparison's findings that concern the polling budget. */
final class BudgetAdvice {
  private static final String BASELINE = ComparisonFindings.BASELINE;

  private BudgetAdvice() {}

  static Optional<String> floor(Comparison comparison) {
    String reason = comparison.scenario().showsLinks() ? "links deliver" : "devices have news";
    String sentence =
        "No budget brings the mean cost below the floor of %s, as the %s no more often. The cost"
            + " over the floor is avoidable.";
    return comparison
        .measure()
        .floor()
        .map(floor -> sentence.formatted(NumberText.figure(floor.meanCost()), reason));
  }

  /** Names the least budget that brings a telemetry log within 10% of its {@link CostFloor}. */
  static Optional<String> enough(Comparison comparison) {
    if (!BudgetSearch.applies(comparison)) {
      return Optional.empty();
    }
    return Optional.of(
        comparison.search().map(BudgetAdvice::searched).orElseGet(() -> leastTried(comparison)));
  }

  private static String searched(BudgetSearch.Result found) {
    String budget = "budget " + found.budget();
    String ending = found.budget() > 1 ? ", and none of those compared does with less." : ".";
    return found.policy() == null
        ? "None of those compared comes within 10% of the floor, even with " + budget + "."
        : found.policy() + " comes within 10% of the floor with " + budget + ending;
  }

  private static String leastTried(Comparison comparison) {
    for (int budget : comparison.budgets()) {
      PolicyOutcome best = comparison.ranked(budget).get(0);
      if (comparison.measure().isNearFloor(best)) {
        return "%s comes within 10%% of the floor with budget %s, the least of those tried."
            .formatted(best.policy(), budget);
      }
    }
    return "No budget tried comes within 10% of the floor; without --budget, replay searches for"
        + " one.";
  }

  /** Names the policy that beats round-robin with the smallest fraction of round-robin's budget. */
  static Optional<String> saved(Comparison comparison) {
    String sentence = null;
    double largest = 1;
    for (PolicyOutcome baseline : comparison.outcomes()) {
      for (int budget :
          baseline.policy().equals(BASELINE) ? comparison.budgets() : List.<Integer>of()) {
        PolicyOutcome best = comparison.ranked(budget).get(0);
        double factor = (double) baseline.budget() / budget;
        if (factor > largest
            && comparison.measure().of(best) < comparison.measure().of(baseline)
            && !best.policy().equals(BASELINE)) {
          largest = factor;
          sentence =
              "With budget %s, %s does better than %s with budget %s."
                  .formatted(budget, best.policy(), BASELINE, baseline.budget());
        }
      }
    }
    return Optional.ofNullable(sentence);
  }
}
