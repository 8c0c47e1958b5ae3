package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.IntervalScheduler;
import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.core.fleet.PolicyNames;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The policies of a comparison: those of the live job, and those that only run here. */
public final class ComparedPolicies {
  private static final ComparedPolicy LIVE =
      (scenario, cell, fleet) -> seed -> new LiveScheduler(cell, fleet.settings());

  private static final ComparedPolicy INTERVALS =
      (scenario, cell, fleet) -> {
        Map<String, Long> intervals = IntervalScheduler.bestIntervals(fleet);
        return seed -> new IntervalScheduler(cell, fleet.settings(), intervals);
      };
  private static final Map<String, ComparedPolicy> OFFLINE =
      Map.of(
          "random",
          new ComparedRandomPolicy(),
          "optimal",
          new ComparedOptimalPolicy(),
          "intervals",
          INTERVALS);

  private ComparedPolicies() {}

  /** Every policy that can run the scenario at all these budgets. */
  public static List<String> applicable(Scenario scenario, List<Integer> budgets) {
    return PolicyNames.ALL.stream()
        .filter(name -> named(name).entersUnasked(scenario))
        .filter(name -> budgets.stream().allMatch(b -> obstacle(name, scenario, b).isEmpty()))
        .toList();
  }

  static Optional<String> obstacle(String name, Scenario scenario, int budget) {
    return named(name).obstacle(scenario, budget);
  }

  static ComparedPolicy named(String name) {
    return OFFLINE.getOrDefault(name, LIVE);
  }
}
