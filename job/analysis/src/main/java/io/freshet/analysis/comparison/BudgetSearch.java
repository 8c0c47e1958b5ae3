package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Limits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Searches for the least budget at which some policy comes within 10% of the {@link CostFloor}. It
 * doubles and then bisects the budget, assuming that a larger budget never costs more.
 */
public final class BudgetSearch {
  private final ComparisonRunner runner;
  private final PolicyRankingCost measure;
  private final Map<List<Object>, Boolean> tried = new HashMap<>();

  /**
   * The least budget that brings the cost within 10% of the {@link CostFloor}.
   *
   * @param policy the policy that achieves it, or null if even the largest useful budget fails
   */
  public record Result(int budget, @Nullable String policy) {}

  private BudgetSearch(ComparisonRunner runner, Comparison comparison) {
    this.runner = runner;
    this.measure = comparison.measure();
    for (PolicyOutcome outcome : comparison.outcomes()) {
      tried.put(List.of(outcome.policy(), outcome.budget()), measure.isNearFloor(outcome));
    }
  }

  /**
   * Whether a budget can be recommended: only for a telemetry log with no warnings. On a link trace
   * the lowest possible cost needs every source polled in every slot, so it is no useful target.
   */
  public static boolean applies(Comparison comparison) {
    PolicyRankingCost measure = comparison.measure();
    return !comparison.scenario().showsLinks()
        && measure.floor().filter(floor -> Double.isFinite(floor.meanCost())).isPresent()
        && measure.warnings().isEmpty();
  }

  /** Searches with the comparison's policies, starting from their outcomes at {@code budget}. */
  public static Result from(Comparison comparison, int budget, ComparisonRunner runner) {
    BudgetSearch search = new BudgetSearch(runner, comparison);
    long largestCellSize =
        comparison.scenario().fleet().cells().values().stream()
            .mapToLong(cell -> cell.sources().stream().mapToLong(s -> s.rules().size()).sum())
            .max()
            .orElse(1);
    int most = (int) Math.min(Limits.BUDGET, largestCellSize);
    Result best = new Result(most, null);
    for (PolicyOutcome outcome : comparison.ranked(budget)) {
      String policy = outcome.policy();
      if (best.policy == null) {
        int enough = Math.min(budget, most);
        int tooFew = 0;
        while (enough < most && !search.isEnough(policy, enough)) {
          tooFew = enough;
          enough = Math.min(2 * enough, most);
        }
        best = search.isEnough(policy, enough) ? search.least(policy, tooFew, enough) : best;
      } else if (best.budget > 1 && search.isEnough(policy, best.budget - 1)) {
        best = search.least(policy, 0, best.budget - 1);
      }
    }
    return best;
  }

  private Result least(String policy, int tooFew, int enough) {
    while (enough - tooFew > 1) {
      int middle = (tooFew + enough) / 2;
      if (isEnough(policy, middle)) {
        enough = middle;
      } else {
        tooFew = middle;
      }
    }
    return new Result(enough, policy);
  }

  private boolean isEnough(String policy, int budget) {
    return tried.computeIfAbsent(
        List.of(policy, budget),
        key ->
            runner
                .compare(List.of(policy), List.of(budget), ComparisonRunner.Details.NONE)
                .outcomes()
                .stream()
                .anyMatch(measure::isNearFloor));
  }
}
