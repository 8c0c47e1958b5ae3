package io.freshet.analysis.comparison;

import io.freshet.analysis.process.EstimationErrorCheck;
import io.freshet.core.text.NumberText;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * What theory predicts for a policy on independent links. It is empty for a recorded trace.
 *
 * @param lowerBound the lower bound on any policy's long-run cost at this budget
 * @param unbounded the indexes of the sources whose long-run cost is infinite under the policy
 */
public record TheoreticalPrediction(
    OptionalDouble lowerBound, BitSet unbounded, List<EstimationErrorCheck> errors) {
  public static final TheoreticalPrediction NONE =
      new TheoreticalPrediction(OptionalDouble.empty(), new BitSet(), List.of());

  /** Returns sentences that compare one budget's outcomes, given cheapest first, with theory. */
  static Stream<String> findings(List<PolicyOutcome> ranked) {
    return Stream.of(
            gap(ranked.get(0)).stream(),
            ranked.stream()
                .filter(PolicyOutcome::isUnbounded)
                .map(TheoreticalPrediction::divergence),
            agreement(ranked).stream())
        .flatMap(sentences -> sentences);
  }

  private static Optional<String> gap(PolicyOutcome best) {
    if (best.gap().isEmpty()) {
      return Optional.empty();
    }

    String bound = NumberText.figure(best.prediction().lowerBound.orElseThrow());
    return Optional.of(
        "In the long run no policy costs less than %s; %s %s."
            .formatted(bound, best.policy(), standing(best.gap().getAsDouble())));
  }

  private static String standing(double gap) {
    if (Math.abs(gap) < 1e-9) {
      return "meets that bound";
    }
    if (gap < 0) {
      return "is %s below that bound, by chance or because the run starts with fresh data"
          .formatted(NumberText.percent(-gap));
    }
    return gap < 2
        ? "is " + NumberText.percent(gap) + " above that bound"
        : "costs " + NumberText.factor(1 + gap) + " times that bound";
  }

  private static String divergence(PolicyOutcome outcome) {
    int[] sources = outcome.prediction().unbounded.stream().toArray();
    return "The cost under %s is unbounded: for %s it grows faster than long waits become rare, so the mean of a run rises with its length."
        .formatted(outcome.policy(), ComparisonFindings.names(outcome, sources));
  }

  private static Optional<String> agreement(List<PolicyOutcome> ranked) {
    List<EstimationErrorCheck> all =
        ranked.stream().flatMap(outcome -> outcome.prediction().errors.stream()).toList();
    long agreeing = all.stream().filter(EstimationErrorCheck::agrees).count();
    return all.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The predicted cost lies within the %s interval of the monitor's measured error in %s of %s."
                .formatted(confidence(), agreeing, NumberText.count(all.size(), "case")));
  }

  /** Formats the confidence level of a {@link EstimationErrorCheck} as a percentage. */
  public static String confidence() {
    return String.format(Locale.ROOT, "%.1f%%", 100 * EstimationErrorCheck.CONFIDENCE);
  }
}
