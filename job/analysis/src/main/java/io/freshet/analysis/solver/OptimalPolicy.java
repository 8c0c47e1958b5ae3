package io.freshet.analysis.solver;

import io.freshet.analysis.simulation.CellSchedulerAdapter;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The optimal long-run policy for a fleet, solved once and then usable in any number of runs. */
public final class OptimalPolicy {
  private final FleetSettings settings;

  /** The solution of each cell. A cell has no entry if the Whittle policy is optimal for it. */
  private final Map<String, CostToGo> values = new HashMap<>();

  private @Nullable String obstacle;

  /** Solves every cell for the stated {@code p}, and stops at the first cell that is too large. */
  public OptimalPolicy(Fleet fleet) {
    this.settings = fleet.settings();
    WorkLimit workLimit = new WorkLimit();
    for (Map.Entry<String, Fleet> cell : fleet.cells().entrySet()) {
      CellSolver solver = new CellSolver(cell.getValue(), FleetSolver.LONG_RUN, workLimit);
      CellSolution solution = solver.solution(cell.getKey());
      CostToGo found = solver.values();
      if (solution.optimal() == null) {
        obstacle = solution.explanation().orElseThrow();
        values.clear();
        return;
      } else if (found != null) {
        values.put(cell.getKey(), found);
      }
    }
  }

  /** Returns the reason why the fleet could not be solved, if there is one. */
  public Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  public Scheduler newScheduler(String cell) {
    if (obstacle != null) {
      throw new IllegalStateException(obstacle);
    }
    CostToGo solved = values.get(cell);
    return solved == null
        ? new CellSchedulerAdapter(cell, settings.withPolicy("whittle"))
        : new OptimalScheduler(cell, solved, settings.pollTimeout());
  }
}
