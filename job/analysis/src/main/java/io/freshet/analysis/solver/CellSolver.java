package io.freshet.analysis.solver;

import io.freshet.analysis.solver.AgeCapSearch.ConvergedSolution;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.fleet.Fleet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Solves one cell with the tightest tolerance that the work limit allows. */
final class CellSolver {
  /** A tolerance, the most states for which it is attempted, and the work that it may use. */
  private record AccuracyLevel(double tolerance, double states, double work) {}

  private static final List<AccuracyLevel> ACCURACY_LEVELS =
      List.of(
          new AccuracyLevel(1e-7, 30_000, WorkLimit.FULL / 50),
          new AccuracyLevel(1e-5, 300_000, WorkLimit.FULL / 4),
          new AccuracyLevel(1e-4, Double.POSITIVE_INFINITY, WorkLimit.FULL));

  /** A Whittle cost within this relative distance of the lower bound is taken as optimal. */
  private static final double MEETS_BOUND = 1e-8;

  private final Fleet cell;
  private final long horizon;
  private final LowerBound bound;
  private @Nullable ExactCost whittle;
  private @Nullable ExactCost optimal;
  private @Nullable CostToGo values;
  private @Nullable String reason;

  CellSolver(Fleet cell, long horizon, WorkLimit workLimit) {
    this.cell = cell;
    this.horizon = horizon;
    this.bound = LowerBound.ofCell(cell);
    boolean isWorkUsedUp = !workLimit.allows(WorkLimit.FULL / 10);
    try {
      if (cell.hasPollRules()) {
        reason = CellSolution.HAS_RULES;
        return;
      } else if (cell.size() <= cell.settings().budget()) {
        double cost =
            horizon == FleetSolver.LONG_RUN
                ? bound.cost()
                : PollAllSolver.meanCost(cell, horizon, workLimit);
        optimal = new ExactCost(cost, Map.of(), 0, null);
        whittle = optimal;
      } else {
        solveFinestFirst(workLimit);
      }
    } catch (ProblemTooLargeException e) {
      reason = e.reason();
    }
    if (reason != null && isWorkUsedUp) {
      reason = "the cells before it used up the solver's limit on work; solve it on its own";
    }
  }

  CellSolution solution(String name) {
    return new CellSolution(name, cell.size(), bound, optimal, whittle, reason);
  }

  /** The optimal policy's costs to go. Null if Whittle is optimal or the cell is too large. */
  @Nullable CostToGo values() {
    return values;
  }

  private void solveFinestFirst(WorkLimit workLimit) {
    for (AccuracyLevel level : ACCURACY_LEVELS) {
      SchedulingProblem problem = SchedulingProblem.of(cell, horizon, level.tolerance());
      int[] caps = AgeCaps.guess(problem, bound);
      if (AgeStateSpace.size(caps) <= level.states()) {
        reason = null;
        try {
          solve(problem, caps, workLimit.part(level.work()));
        } catch (ProblemTooLargeException e) {
          reason = e.reason();
        }
        if (reason == null) {
          return;
        }
      }
    }
  }

  private void solve(SchedulingProblem problem, int[] guess, WorkLimit workLimit) {
    if (!problem.isReliable()) {
      new AgeCappedSolver(problem, workLimit).checkWithinReach(guess);
    }
    int[] caps = guess;
    try {
      ConvergedSolution settled =
          new AgeCappedSolver(problem, workLimit.part(WorkLimit.FULL / 3)).whittle(caps);
      whittle = reconciled(problem, ExactCost.of(problem, settled), Double.POSITIVE_INFINITY);
      // The optimal policy is close to the Whittle policy, so it needs about the same age caps.
      caps = problem.isReliable() ? caps : settled.enough();
    } catch (ProblemTooLargeException e) {
      if (AgeCaps.stillRising(problem, caps) != 0) {
        throw e;
      }
      // Evaluating the Whittle policy took too many states, since it breaks ties by age. The
      // optimum may need fewer, as no cost rises past its age cap, so go on.
      reason = e.reason();
    }
    double ceiling = whittle == null ? Double.POSITIVE_INFINITY : whittle.cost();
    if (horizon == FleetSolver.LONG_RUN && problem.change(bound.cost(), ceiling) <= MEETS_BOUND) {
      optimal = whittle;
      return;
    }
    ConvergedSolution settled = new AgeCappedSolver(problem, workLimit).optimal(caps);
    values = settled.attempt().values();
    optimal = reconciled(problem, ExactCost.of(problem, settled), ceiling);
  }

  /** Clamps a cost between the lower bound and {@code ceiling}, if only rounding put it outside. */
  private ExactCost reconciled(SchedulingProblem problem, ExactCost found, double ceiling) {
    double floor = horizon == FleetSolver.LONG_RUN ? bound.cost() : 0;
    double cost = Math.min(ceiling, Math.max(floor, found.cost()));
    return problem.change(cost, found.cost()) <= problem.tolerance() ? found.withCost(cost) : found;
  }
}
