package io.freshet.analysis.solver;

import io.freshet.core.fleet.Fleet;

/** Finds how well a fleet can be scheduled on independent links, and how well Whittle does. */
public final class FleetSolver {
  /** The horizon that never ends. */
  public static final long LONG_RUN = Long.MAX_VALUE;

  private FleetSolver() {}

  /** Mean costs over {@code horizon} slots from age 1. A cell that is too large gets its bound. */
  public static FleetSolution solve(Fleet fleet, long horizon) {
    WorkLimit workLimit = new WorkLimit();
    return new FleetSolution(
        horizon,
        fleet.settings().budget(),
        fleet.cells().entrySet().stream()
            .map(
                cell -> new CellSolver(cell.getValue(), horizon, workLimit).solution(cell.getKey()))
            .toList());
  }
}
