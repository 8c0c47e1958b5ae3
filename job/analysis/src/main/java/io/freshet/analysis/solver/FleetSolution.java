package io.freshet.analysis.solver;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The solutions of a fleet's cells. Cells share nothing, so their costs add up. */
public record FleetSolution(long horizon, int budget, List<CellSolution> cells) {
  public boolean isLongRun() {
    return horizon == FleetSolver.LONG_RUN;
  }

  /** Explains why the first unsolved cell could not be solved, if there is one. */
  public Optional<String> reason() {
    return cells.stream().flatMap(cell -> cell.explanation().stream()).findFirst();
  }

  /** The fleet's total cost under the optimal policy. Empty if any cell could not be solved. */
  public OptionalDouble optimal() {
    return total(CellSolution::optimal);
  }

  /** The fleet's total cost under the Whittle policy. Empty if any cell could not be solved. */
  public OptionalDouble whittle() {
    return total(CellSolution::whittle);
  }

  public double lowerBound() {
    return cells.stream().mapToDouble(cell -> cell.bound().cost()).reduce(0, Double::sum);
  }

  private OptionalDouble total(Function<CellSolution, @Nullable ExactCost> part) {
    double total = 0;
    for (CellSolution cell : cells) {
      ExactCost exact = part.apply(cell);
      if (exact == null) {
        return OptionalDouble.empty();
      }
      total += exact.cost();
    }
    return OptionalDouble.of(total);
  }
}
