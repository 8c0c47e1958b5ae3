package io.freshet.analysis.solver;

import io.freshet.analysis.bound.LowerBound;
import io.freshet.analysis.solver.CapSearch.Settled;
import io.freshet.core.fleet.Fleet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Solves one cell as finely as the effort allows. */
final class CellSolver {
  private static final double FINE = 1e-7;
  private static final double COARSE = 1e-5;

  /** The fine tolerance is tried only where it comes cheap. */
  private static final double FINE_EFFORT = Effort.FULL / 100;

  private static final double FINE_STATES = 30_000;

  private final Fleet cell;
  private final long horizon;
  private final LowerBound bound;
  private @Nullable Exact whittle;
  private @Nullable Exact optimal;
  private @Nullable Values values;
  private @Nullable String reason;

  CellSolver(Fleet cell, long horizon, Effort effort) {
    this.cell = cell;
    this.horizon = horizon;
    this.bound = LowerBound.ofCell(cell);
    try {
      if (cell.size() <= cell.settings().budget()) {
        optimal =
            new Exact(
                horizon == Solver.LONG_RUN
                    ? bound.cost()
                    : AmpleBudget.meanCost(cell, horizon, effort),
                Map.of(),
                0,
                null);
        whittle = optimal;
      } else {
        solveFinestFirst(effort);
      }
    } catch (TooLargeException e) {
      reason = e.reason();
    }
  }

  CellSolution solution(String name) {
    return new CellSolution(name, cell.size(), bound, optimal, whittle, reason);
  }

  /** The optimal policy; null if that is the Whittle policy, or if the cell is too large. */
  @Nullable Values values() {
    return values;
  }

  private void solveFinestFirst(Effort effort) {
    Problem fine = Problem.of(cell, horizon, FINE);
    if (fine.hasCycles()) {
      solve(fine, effort);
      return;
    }
    try {
      if (AgeGrid.size(AgeCaps.guess(fine, bound)) <= FINE_STATES) {
        solve(fine, effort.part(FINE_EFFORT));
      }
    } catch (TooLargeException e) {
      reason = e.reason();
    }
    if (optimal == null || whittle == null) {
      reason = null;
      solve(Problem.of(cell, horizon, COARSE), effort);
    }
  }

  private void solve(Problem problem, Effort effort) {
    int[] caps = AgeCaps.guess(problem, bound);
    try {
      Settled settled = new CappedSolver(problem, effort.part(Effort.FULL / 4)).whittle(caps);
      whittle = Exact.of(problem, settled);
      // The optimum is close to this policy, so it needs about the same caps.
      caps = problem.isReliable() ? caps : settled.enough();
    } catch (TooLargeException e) {
      reason = e.reason();
      if (AgeCaps.stillRising(problem, caps) != 0 && !problem.isReliable()) {
        return;
      }
    }
    if (whittle != null
        && horizon == Solver.LONG_RUN
        && problem.change(bound.cost(), whittle.cost()) <= FINE / 10) {
      whittle = whittle.withCost(Math.max(whittle.cost(), bound.cost()));
      optimal = whittle;
      return;
    }
    Settled settled = new CappedSolver(problem, effort).optimal(caps);
    values = settled.attempt().values();
    optimal = reconciled(problem, Exact.of(problem, settled));
  }

  /** Where the optimum equals a neighbour, the last digits must not put it on the wrong side. */
  private Exact reconciled(Problem problem, Exact found) {
    double cost = horizon == Solver.LONG_RUN ? Math.max(found.cost(), bound.cost()) : found.cost();
    cost = whittle == null ? cost : Math.min(cost, whittle.cost());
    return problem.change(cost, found.cost()) <= problem.tolerance() ? found.withCost(cost) : found;
  }
}
