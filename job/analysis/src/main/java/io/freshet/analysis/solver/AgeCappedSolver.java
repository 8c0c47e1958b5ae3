package io.freshet.analysis.solver;

import io.freshet.analysis.cycle.CyclicSchedule;
import io.freshet.analysis.solver.AgeCapSearch.CappedSolution;
import io.freshet.analysis.solver.AgeCapSearch.ConvergedSolution;
import io.freshet.core.index.DecoupledProblem;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Computes the optimal cost or the Whittle policy's cost, with ages truncated at suitable caps. */
record AgeCappedSolver(SchedulingProblem problem, WorkLimit workLimit) {
  /** On lossy links the Whittle policy visits at least about one state in this many. */
  private static final int MAX_STATES_PER_REACHED_STATE = 100;

  /** Throws at once if solving a cell with lossy links would probably exceed the work limit. */
  void checkWithinReach(int[] guess) {
    int[] caps = AgeCaps.withoutConstantTails(problem, guess);
    // Expect the age caps to rise twice: as the guess is usually low, and to check convergence.
    for (int rise = 0; rise < 2; rise++) {
      caps = AgeCaps.raise(problem, caps, AgeCaps.stillRising(problem, caps));
    }
    ValueIteration.checkAffordable(problem, caps, 2, workLimit);
  }

  ConvergedSolution whittle(int[] guess) {
    if (!problem.isReliable()
        && AgeStateSpace.size(guess) > (double) MAX_STATES_PER_REACHED_STATE * WorkLimit.MAX_HELD) {
      throw ProblemTooLargeException.ofStates(AgeStateSpace.size(guess));
    }
    return new AgeCapSearch(problem, this::whittleUnder).from(guess);
  }

  ConvergedSolution optimal(int[] guess) {
    int[] caps = AgeCaps.withoutConstantTails(problem, guess);
    // Convergence is checked by solving again with higher age caps. Fail early if that is too big.
    int[] check =
        problem.hasCycles()
            ? caps
            : AgeCaps.raise(problem, caps, AgeCaps.stillRising(problem, caps));
    ValueIteration.checkAffordable(problem, check, 2, workLimit);
    return new AgeCapSearch(problem, this::optimalUnder).from(caps);
  }

  private CappedSolution whittleUnder(int[] caps) {
    WhittleMarkovChain chain = new WhittleMarkovChain(problem, space(caps), workLimit);
    CyclicSchedule cycle = problem.hasCycles() ? chain.cycle() : null;
    MeanCostIteration iteration = new MeanCostIteration(chain, problem);
    double cost = cycle != null ? cycle.meanCost() : iteration.meanCost();
    if (!problem.isReliable()) {
      double allowed = problem.tolerance() * (cost + problem.negligible()) / (2 * problem.size());
      IntToDoubleFunction costLeftOut =
          source ->
              chain.waitsAtCap(source, iteration.vector()) * costOfWaiting(source, caps[source]);
      int tooLow = problem.where(source -> costLeftOut.applyAsDouble(source) > allowed);
      return new CappedSolution(caps, cost, tooLow, chain.capped(), null, null);
    }
    // An age cap is too low if the source is polled at it, or reaches it with a still rising cost.
    int tooLow =
        chain.polledAtCap() | (chain.capped() & notLevel(caps, Double.isFinite(cost) ? cost : 0));
    return new CappedSolution(caps, cost, tooLow, 0, cycle, null);
  }

  private CappedSolution optimalUnder(int[] caps) {
    ValueIteration.checkAffordable(problem, caps, 1, workLimit);
    AgeStateSpace space = space(caps);
    MeanCostIteration iteration =
        new MeanCostIteration(new ValueIteration(problem, space, workLimit), problem);
    double cost = iteration.meanCost();
    CostToGo values =
        problem.horizon() == FleetSolver.LONG_RUN
            ? new CostToGo(problem, space, iteration.vector(), problem.actions())
            : null;
    if (values == null || !problem.hasCycles()) {
      return new CappedSolution(caps, cost, 0, AgeCaps.stillRising(problem, caps), null, values);
    }
    // Capping ages can only lower the cost. So the best cycle is the true optimum if no source in
    // it passes its age cap while that source's cost is still rising.
    CyclicSchedule cycle = OptimalCycleFinder.of(values, cost);
    int pastCap = problem.where(source -> cycle.oldest(source) > caps[source]);
    return new CappedSolution(
        caps, cycle.meanCost(), pastCap & notLevel(caps, cost), 0, cycle, values);
  }

  /** Returns the cost that goes uncounted when a source at its age cap waits one more slot. */
  private double costOfWaiting(int source, int cap) {
    DecoupledProblem alone = DecoupledProblem.of(problem.sources().get(source));
    return (alone.costWhileRetrying(cap + 1L) - alone.costWhileRetrying(cap)) / alone.p();
  }

  private AgeStateSpace space(int[] caps) {
    workLimit.spend(1e4 + 100.0 * Arrays.stream(caps).sum());
    return new AgeStateSpace(problem, caps);
  }

  private int notLevel(int[] caps, double total) {
    return problem.where(
        source -> !AgeCaps.isLevel(problem, problem.cost(source), caps[source], total));
  }
}
