package io.freshet.analysis.comparison;

import io.freshet.core.text.NumberText;
import java.util.List;
import java.util.Optional;

/** What a comparison says of the budget, in words. */
final class BudgetAdvice {
  private static final String BASELINE = ComparisonFindings.BASELINE;

  private BudgetAdvice() {}

  static Optional<String> floor(Comparison comparison) {
    return comparison
        .measure()
        .floor()
        .map(
            floor ->
                "No budget brings the mean cost below the floor of "
                    + NumberText.figure(floor.meanCost())
                    + (comparison.scenario().showsLinks()
                        ? ", as the links deliver no more often"
                        : ", as the devices have news no more often")
                    + ". The cost over the floor is avoidable.");
  }

  /** The budget that is enough for a telemetry log. */
  static Optional<String> enough(Comparison comparison) {
    if (!BudgetSearch.applies(comparison)) {
      return Optional.empty();
    }
    return comparison
        .search()
        .map(
            found ->
                found.policy() == null
                    ? "None of those compared comes within 10% of the floor, even with budget "
                        + found.budget()
                        + "."
                    : found.policy()
                        + " comes within 10% of the floor with budget "
                        + found.budget()
                        + (found.budget() > 1
                            ? ", and none of those compared does with less."
                            : "."))
        .or(
            () ->
                comparison.budgets().stream()
                    .map(budget -> comparison.ranked(budget).get(0))
                    .filter(comparison.measure()::isNearFloor)
                    .findFirst()
                    .map(
                        best ->
                            best.policy()
                                + " comes within 10% of the floor with budget "
                                + best.budget()
                                + ", the least of those tried."))
        .or(
            () ->
                Optional.of(
                    "No budget tried comes within 10% of the floor; without --budget, replay"
                        + " searches for one."));
  }

  /** The largest factor of budget that some policy saves against the baseline. */
  static Optional<String> saved(Comparison comparison) {
    Optional<String> sentence = Optional.empty();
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
              Optional.of(
                  "With budget "
                      + budget
                      + ", "
                      + best.policy()
                      + " does better than "
                      + BASELINE
                      + " with budget "
                      + baseline.budget()
                      + ".");
        }
      }
    }
    return sentence;
  }
}
