package io.freshet.analysis.solver;

import io.freshet.analysis.cycle.CyclicSchedule;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds age caps that are high enough, by raising them until the cost no longer changes. */
record AgeCapSearch(SchedulingProblem problem, Function<int[], CappedSolution> solver) {
  /**
   * The solution of the problem with ages truncated at {@code caps}.
   *
   * @param tooLow a bit mask of the sources whose caps are known to be too low
   * @param inDoubt a bit mask of the sources whose caps must be raised to see whether they matter
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  record CappedSolution(
      int[] caps,
      double cost,
      int tooLow,
      int inDoubt,
      @Nullable CyclicSchedule cycle,
      @Nullable CostToGo values) {}

  /**
   * The final solution, and the relative {@code change} in cost at the last raise of the caps.
   *
   * @param enough the lower caps that the final solution showed to be sufficient
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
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
        // With identical sources, raising any one cap may change nothing. In that case all are
        // raised together.
        base = raiseOneByOne(base).orElse(wider);
      }
    }
  }

  /** Raises only the age caps that affect the cost, to save work. Empty if none affects it. */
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

  /** Drops from a bit mask the sources whose age cap is the horizon, which no age can exceed. */
  private int raisable(CappedSolution attempt, int sources) {
    return sources & problem.where(source -> attempt.caps()[source] < problem.horizon());
  }

  private CappedSolution raised(CappedSolution attempt, int sources) {
    return solver.apply(AgeCaps.raise(problem, attempt.caps(), sources));
  }
}
