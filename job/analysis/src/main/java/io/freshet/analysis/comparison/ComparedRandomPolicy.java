package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RandomScheduler;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import java.util.function.LongFunction;

/** The stationary randomized policy. */
final class ComparedRandomPolicy implements ComparedPolicy {
  @Override
  public boolean leavesUnbounded(Source source, int cellSize, FleetSettings settings, int delay) {
    return UnboundedCostCheck.underRandomPolicy(source, cellSize, settings, delay);
  }

  @Override
  public LongFunction<Scheduler> prepare(Scenario scenario, String cell, Fleet fleet) {
    return seed -> new RandomScheduler(cell, fleet.settings(), seed);
  }
}
