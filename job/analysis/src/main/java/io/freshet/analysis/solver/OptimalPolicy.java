package io.freshet.analysis.solver;

import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The solver's long-run policy for a fleet. It is solved once, and can then be played any number of
 * times.
 */
public final class OptimalPolicy {
  private final FleetSettings settings;

  /** By cell. Where there are none, the Whittle policy is optimal. */
  private final Map<String, CostToGo> values = new HashMap<>();

  private @Nullable String obstacle;

  /** Solves every cell for its stated {@code p}, as far as the first that is too large. */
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

  /** Why it cannot be played, if it cannot. */
  public Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  public Scheduler newScheduler(String cell) {
    if (obstacle != null) {
      throw new IllegalStateException(obstacle);
    }
    CostToGo solved = values.get(cell);
    return solved == null
        ? new LiveScheduler(cell, settings.withPolicy("whittle"))
        : new OptimalScheduler(cell, solved, settings.pollTimeout());
  }
}
