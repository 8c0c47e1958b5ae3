package io.freshet.analysis.solver;

import io.freshet.core.fleet.Fleet;

/** Finds how well a fleet can be scheduled on independent links, and how well Whittle does. */
public final class Solver {
  /** The horizon that never ends. */
  public static final long LONG_RUN = Long.MAX_VALUE;

  private Solver() {}

  /** Mean costs over {@code horizon} slots from age 1. A cell that is too large gets its bound. */
  public static Solution solve(Fleet fleet, long horizon) {
    Effort effort = new Effort();
    return new Solution(
        horizon,
        fleet.settings().budget(),
        fleet.cells().entrySet().stream()
            .map(cell -> new CellSolver(cell.getValue(), horizon, effort).solution(cell.getKey()))
            .toList());
  }
}
