package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.solver.OptimalPolicy;
import io.freshet.core.fleet.Fleet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.LongFunction;

/** The solver's policy, which enters where the fleet is small enough. */
final class ComparedOptimalPolicy implements ComparedPolicy {
  /**
   * Larger fleets can keep the solver busy for half a minute, which only those who ask should wait.
   */
  private static final int MAX_SOURCES_BY_DEFAULT = 4;

  /**
   * By budget. Only solving shows whether a fleet is small enough, so the solution is kept to be
   * played.
   */
  private final Map<Scenario, Map<Integer, OptimalPolicy>> solved = new WeakHashMap<>();

  @Override
  public boolean isComparedByDefault(Scenario scenario) {
    return scenario.fleet().size() <= MAX_SOURCES_BY_DEFAULT;
  }

  @Override
  public Optional<String> obstacle(Scenario scenario, int budget) {
    return policy(scenario, budget).obstacle().map(reason -> reason + "; use whittle instead");
  }

  @Override
  public LongFunction<Scheduler> prepare(Scenario scenario, String cell, Fleet fleet) {
    OptimalPolicy policy = policy(scenario, fleet.settings().budget());
    return seed -> policy.newScheduler(cell);
  }

  private synchronized OptimalPolicy policy(Scenario scenario, int budget) {
    return solved
        .computeIfAbsent(scenario, key -> new HashMap<>())
        .computeIfAbsent(budget, key -> new OptimalPolicy(scenario.fleetWithBudget(budget)));
  }
}
