package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Fleet;
import java.util.Optional;
import java.util.function.LongFunction;

/** A policy that can be compared. To add one, list it in {@link ComparedPolicies}. */
public interface ComparedPolicy {
  /** Whether the policy is included when the user does not pass {@code --policy}. */
  default boolean isComparedByDefault(Scenario scenario) {
    return true;
  }

  /** Returns the reason why the policy cannot run the scenario at this budget, if there is one. */
  default Optional<String> obstacle(Scenario scenario, int budget) {
    return Optional.empty();
  }

  /** Does the work that a cell's runs share. Returns a function from seed to new scheduler. */
  LongFunction<Scheduler> prepare(Scenario scenario, String cell, Fleet fleet);
}
