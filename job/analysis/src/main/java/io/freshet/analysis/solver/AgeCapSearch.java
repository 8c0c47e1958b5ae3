package io.freshet.analysis.solver;

import io.freshet.analysis.cycle.CyclicSchedule;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Raises the age caps until raising them all at once no longer changes the cost. */
record AgeCapSearch(SchedulingProblem problem, Function<int[], CappedSolution> solver) {
  /**
   * The answer under some caps.
   *
   * @param tooLow the sources whose caps are known to be too low
   * @param inDoubt those whose caps may be, which only raising them can tell
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record CappedSolution(
      int[] caps,
      double cost,
      int tooLow,
      int inDoubt,
      @Nullable CyclicSchedule cycle,
      @Nullable CostToGo values) {}

  /**
   * The end of a search.
   *
   * @param enough the caps that the last attempt showed to be enough
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record ConvergedSolution(CappedSolution attempt, int[] enough, double change) {}

  ConvergedSolution from(int[] caps) {
    CappedSolution base = solver.apply(caps);
    while (true) {
      int tooLow = raisable(base, base.tooLow());
      int inDoubt = raisable(base, base.inDoubt());
      if (tooLow != 0) {
        base = raised(base, tooLow);
      } else if (inDoubt == 0) {
        return new ConvergedSolution(base, base.caps(), 0);
      } else {
        CappedSolution wider = raised(base, inDoubt);
        double change = problem.change(base.cost(), wider.cost());
        if (change <= problem.tolerance()) {
          return new ConvergedSolution(wider, base.caps(), change);
        }
        // Like sources can stand in for each other, and then no single cap makes a difference.
        base = raiseOneByOne(base).orElse(wider);
      }
    }
  }

  /** Raises just the caps that matter, as each of them multiplies the work; empty if none does. */
  private Optional<CappedSolution> raiseOneByOne(CappedSolution start) {
    CappedSolution base = start;
    for (int source = 0; source < problem.size(); source++) {
      while (SchedulingProblem.has(raisable(base, base.inDoubt()), source)) {
        CappedSolution trial = raised(base, 1 << source);
        if (problem.change(base.cost(), trial.cost()) <= problem.tolerance() / problem.size()) {
          break;
        }
        base = trial;
      }
    }
    return Arrays.equals(base.caps(), start.caps()) ? Optional.empty() : Optional.of(base);
  }

  /** No age passes the horizon, so a cap there is exact. */
  private int raisable(CappedSolution attempt, int sources) {
    return sources & problem.where(source -> attempt.caps()[source] < problem.horizon());
  }

  private CappedSolution raised(CappedSolution attempt, int sources) {
    return solver.apply(AgeCaps.raise(problem, attempt.caps(), sources));
  }
}
