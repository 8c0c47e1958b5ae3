package io.freshet.analysis.solver;

import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Settings;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import org.jspecify.annotations.Nullable;

/**
 * The solver's long-run policy for one cell. It is solved once, and can then be played any number
 * of times.
 */
public final class OptimalPolicy {
  private final Settings settings;
  private final @Nullable Values values;

  private OptimalPolicy(Settings settings, @Nullable Values values) {
    this.settings = settings;
    this.values = values;
  }

  /** Solves a cell for its stated {@code p}, or refuses it as too large. */
  public static OptimalPolicy of(String name, Fleet cell) {
    CellSolver solver = new CellSolver(cell, Solver.LONG_RUN, new Effort());
    CellSolution solution = solver.solution(name);
    if (solution.optimal() == null) {
      throw new BadInputException(
          "cell "
              + UserText.quoted(name)
              + " is too large for the policy optimal: "
              + solution.reason()
              + "; use whittle, and 'freshet solve' for a lower bound");
    }
    return new OptimalPolicy(cell.settings(), solver.values());
  }

  public Scheduler newScheduler(String cell) {
    return values == null
        ? new LiveScheduler(cell, settings.withPolicy("whittle"))
        : new OptimalScheduler(cell, values, settings.pollTimeout());
  }
}
