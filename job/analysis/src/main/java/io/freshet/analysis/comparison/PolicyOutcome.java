package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.core.bound.LowerBound;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one policy fared at one budget.
 *
 * @param result the mean of the runs, in which an unbounded cost is infinite
 * @param runs the fleet's figures in each run
 * @param learned what the policy believed at the end of the first run
 * @param history of the first run, if it was asked for
 */
public record PolicyOutcome(
    int budget,
    RunResult result,
    List<Run> runs,
    LinkEstimates learned,
    @Nullable RunHistory history,
    ModelPrediction prediction) {
  /** The fleet's figures in one run. */
  public record Run(double meanCost, double meanAge) {}

  public String policy() {
    return result.policy();
  }

  public double meanCost() {
    return result.meanCost();
  }

  /** Whether the policy is known to have no finite long-run cost. */
  public boolean isUnbounded() {
    return !prediction.unbounded().isEmpty();
  }

  /** How far the cost lies above the lower bound, as a share of it, where that has a value. */
  public OptionalDouble gap() {
    return prediction.lowerBound().stream()
        .filter(Double::isFinite)
        .map(bound -> LowerBound.gap(meanCost(), bound))
        .filter(Double::isFinite)
        .findFirst();
  }

  /** Empty after a single run, and for an unbounded cost. */
  public Optional<ConfidenceInterval> costInterval() {
    return isUnbounded() ? Optional.empty() : interval(Run::meanCost);
  }

  public Optional<ConfidenceInterval> ageInterval() {
    return interval(Run::meanAge);
  }

  /** Whether the runs, paired by their link outcomes, leave open that the other is no costlier. */
  boolean mayEqual(PolicyOutcome costlier) {
    double[] savings =
        IntStream.range(0, runs.size())
            .mapToDouble(run -> costlier.runs.get(run).meanCost - runs.get(run).meanCost)
            .toArray();
    return runs.size() > 1
        && Double.isFinite(costlier.meanCost())
        && ConfidenceInterval.of(savings).low() <= 0;
  }

  private Optional<ConfidenceInterval> interval(ToDoubleFunction<Run> figure) {
    return runs.size() < 2
        ? Optional.empty()
        : Optional.of(
            ConfidenceInterval.of(runs.stream().mapToDouble(figure).toArray()).nonNegative());
  }
}
