package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.message.Airtime;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The results of one policy at one budget.
 *
 * @param result the mean of the runs, in which an unbounded cost is infinite
 * @param runs the fleet's mean cost and age in each run
 * @param learned the policy's link estimates at the end of the first run
 * @param history the first run's data for charts, or null if none was asked for
 */
public record PolicyOutcome(
    int budget,
    RunResult result,
    List<Run> runs,
    LinkEstimates learned,
    @Nullable RunChartData history,
    TheoreticalPrediction prediction) {
  /** The whole fleet's mean cost and mean age in one run. */
  public record Run(double meanCost, double meanAge) {}

  public String policy() {
    return result.policy();
  }

  public double meanCost() {
    return result.meanCost();
  }

  public Airtime airtime() {
    return result.airtime(budget);
  }

  /** Whether the policy is known to have no finite long-run cost. */
  public boolean isUnbounded() {
    return !prediction.unbounded().isEmpty();
  }

  /** Returns {@code meanCost / lowerBound - 1}, or nothing if that is undefined or infinite. */
  public OptionalDouble gap() {
    return prediction.lowerBound().stream()
        .filter(Double::isFinite)
        .map(bound -> LowerBound.gap(meanCost(), bound))
        .filter(Double::isFinite)
        .findFirst();
  }

  /** The mean cost's confidence interval. Empty for a single run or an unbounded cost. */
  public Optional<ConfidenceInterval> costInterval() {
    return isUnbounded() ? Optional.empty() : interval(Run::meanCost);
  }

  public Optional<ConfidenceInterval> ageInterval() {
    return interval(Run::meanAge);
  }

  /** Whether this policy's lead over {@code costlier} could be chance, by a paired t-test. */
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
