package io.freshet.analysis.solver;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.number.Score;

/** Solves a cell of any size whose budget is large enough to poll every source in every slot. */
final class PollAllSolver {
  private PollAllSolver() {}

  /** Returns the mean cost over {@code horizon} slots, with all ages starting at 1. */
  static double meanCost(Fleet cell, long horizon, WorkLimit workLimit) {
    return cell.groups().stream()
        .mapToDouble(
            group ->
                group.size() * meanCost(DecoupledProblem.of(group.template()), horizon, workLimit))
        .sum();
  }

  private static double meanCost(DecoupledProblem source, long horizon, WorkLimit workLimit) {
    double longRun = source.costWhileRetrying(1);
    // The part of a slot's expected cost from the cases in which an earlier poll has delivered.
    double younger = 0;
    double total = 0;
    long allMissed = Score.of(1);
    for (long slot = 1; slot <= horizon; slot++) {
      workLimit.spend(100);
      long oldestCost = source.cost().shape().valueScore(source.cost().weight(), slot);
      double oldest = Score.toDouble(Score.product(allMissed, oldestCost));
      if (younger + oldest >= longRun * (1 - 1e-9)) {
        return (total + (horizon - slot + 1) * longRun) / horizon;
      }
      total += younger + oldest;
      younger += source.p() * oldest;
      allMissed = Score.times(allMissed, 1 - source.p());
    }
    return total / horizon;
  }
}
