package io.freshet.analysis.solver;

import io.freshet.analysis.cycle.CyclicSchedule;
import io.freshet.analysis.solver.AgeCapSearch.CappedSolution;
import io.freshet.analysis.solver.AgeCapSearch.ConvergedSolution;
import io.freshet.core.index.DecoupledProblem;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Solves a problem for the Whittle policy or for the optimum, with caps of its own choosing. */
record AgeCappedSolver(SchedulingProblem problem, WorkLimit workLimit) {
  /** On lossy links the Whittle policy reaches at least about one state in this many. */
  private static final int MAX_STATES_PER_REACHED_STATE = 100;

  /** Refuses at once a cell of lossy links that would only be refused after long work. */
  void checkWithinReach(int[] guess) {
    int[] caps = AgeCaps.withoutConstantTails(problem, guess);
    // A guess tends to fall one rise short, and the check of the answer takes another.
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
    // Refuse now what would only be refused after the first attempt, when it is time to check it.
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
    // A cap is harmless only to a source that is left there for good, at a cost that has levelled.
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
    // Caps only lower costs, so a best cycle that gains nothing by them is best without them.
    CyclicSchedule cycle = OptimalCycleFinder.of(values, cost);
    int pastCap = problem.where(source -> cycle.oldest(source) > caps[source]);
    return new CappedSolution(
        caps, cycle.meanCost(), pastCap & notLevel(caps, cost), 0, cycle, values);
  }

  /** What the grid leaves out of the cost when a source at its cap goes unpolled for a slot. */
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
