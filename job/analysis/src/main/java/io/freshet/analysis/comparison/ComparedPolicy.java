package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Fleet;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * A policy that can enter a comparison. A new one is one class and one line in {@link
 * ComparedPolicies}.
 */
public interface ComparedPolicy {
  /** Whether it takes part, if it can, when the user names no policies. */
  default boolean isComparedByDefault(Scenario scenario) {
    return true;
  }

  /** Why it cannot run this scenario at this budget, if it cannot. */
  default Optional<String> obstacle(Scenario scenario, int budget) {
    return Optional.empty();
  }

  /**
   * Gets ready for one cell.
   *
   * @param fleet the cell's sources, with the budget and the policy's name in its settings
   * @return makes a fresh scheduler from the seed of each run
   */
  LongFunction<Scheduler> prepare(Scenario scenario, String cell, Fleet fleet);
}
