package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.solver.OptimalPolicy;
import io.freshet.core.fleet.Fleet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.LongFunction;

/** Enters the exact optimal policy into a comparison, if the fleet is small enough to solve. */
final class ComparedOptimalPolicy implements ComparedPolicy {
  /** A larger fleet can take half a minute to solve, so it is solved only on request. */
  private static final int MAX_SOURCES_BY_DEFAULT = 4;

  /** Caches solutions by budget, since checking whether a fleet is solvable already solves it. */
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
