package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.CellSchedulerAdapter;
import io.freshet.analysis.simulation.IntervalScheduler;
import io.freshet.analysis.simulation.RandomScheduler;
import io.freshet.core.fleet.PolicyNames;
import java.util.List;
import java.util.Map;

/** Looks up policies by name: those of the Flink job, and those that exist only in simulation. */
public final class ComparedPolicies {
  private static final ComparedPolicy LIVE =
      (scenario, cell, fleet) -> seed -> new CellSchedulerAdapter(cell, fleet.settings());

  private static final ComparedPolicy INTERVALS =
      (scenario, cell, fleet) -> {
        Map<String, Long> intervals = IntervalScheduler.bestIntervals(fleet);
        return seed -> new IntervalScheduler(cell, fleet.settings(), intervals);
      };
  private static final ComparedPolicy RANDOM =
      (scenario, cell, fleet) -> seed -> new RandomScheduler(cell, fleet.settings(), seed);

  private static final Map<String, ComparedPolicy> SIMULATION_ONLY =
      Map.of("random", RANDOM, "optimal", new ComparedOptimalPolicy(), "intervals", INTERVALS);

  private ComparedPolicies() {}

  /** Returns the policies to compare by default: those that can run at all the given budgets. */
  public static List<String> applicable(Scenario scenario, List<Integer> budgets) {
    return PolicyNames.ALL.stream()
        .filter(name -> named(name).isComparedByDefault(scenario))
        .filter(name -> budgets.stream().allMatch(b -> named(name).obstacle(scenario, b).isEmpty()))
        .toList();
  }

  static ComparedPolicy named(String name) {
    return SIMULATION_ONLY.getOrDefault(name, LIVE);
  }
}
