package io.freshet.analysis.solver;

import io.freshet.core.fleet.Fleet;

/** Computes a fleet's optimal cost, Whittle cost and lower bound on independent links. */
public final class FleetSolver {
  /** The infinite horizon, which asks for the long-run average cost. */
  public static final long LONG_RUN = Long.MAX_VALUE;

  private FleetSolver() {}

  /** Solves {@code horizon} slots from age 1. A cell that is too large gets only a lower bound. */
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
