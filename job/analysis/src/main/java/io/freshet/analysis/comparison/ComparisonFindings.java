package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The conclusions of a comparison as sentences, for both the terminal and the HTML report.
 *
 * @param warnings the {@link AssumptionWarnings}, which are shown first
 * @param headline names the best policy and its lead
 * @param details a sentence each on links, costly sources and budgets
 */
public record ComparisonFindings(List<String> warnings, String headline, List<String> details) {
  static final String BASELINE = "round-robin";

  /** The policies that ordinary pollers use. The headline always compares the winner with them. */
  private static final List<String> CONVENTIONAL_POLLERS = List.of("intervals", BASELINE);

  private static final int MAX_NAMES = 5;

  /** Costs within this relative difference count as equal, since they differ only by rounding. */
  private static final double TIE_TOLERANCE = 1e-9;

  /** Summarises the comparison's outcomes at the given budget. */
  public static ComparisonFindings of(Comparison comparison, int budget) {
    List<PolicyOutcome> ranked = comparison.ranked(budget);
    PolicyRankingCost measure = comparison.measure();
    List<String> warnings = measure.warnings();
    return new ComparisonFindings(
        warnings,
        headline(ranked, measure),
        Stream.concat(
                TheoreticalPrediction.findings(ranked),
                Stream.of(
                        insignificantLead(ranked),
                        BudgetAdvice.floor(comparison),
                        BudgetAdvice.enough(comparison),
                        deadLinks(ranked.get(0), measure),
                        suspectedDead(ranked),
                        costliest(ranked.get(0), measure),
                        BudgetAdvice.saved(comparison).filter(advice -> warnings.isEmpty()))
                    .flatMap(Optional::stream))
            .toList());
  }

  private static String headline(List<PolicyOutcome> ranked, PolicyRankingCost measure) {
    PolicyOutcome best = ranked.get(0);
    if (ranked.stream().allMatch(PolicyOutcome::isUnbounded)) {
      return best.policy() + " has no finite mean cost.";
    }
    double least = measure.of(best);
    if (Double.isInfinite(least)) {
      return "The cost is too large to compute under every policy tried; "
          + best.policy()
          + " has the lowest mean age.";
    }
    String cost = "a mean cost of " + NumberText.figure(best.meanCost());
    if (measure.isAvoidableCost()) {
      cost += ", of which " + NumberText.figure(least) + " is avoidable";
    }
    if (ranked.size() == 1) {
      return best.policy() + " has " + cost + ".";
    }
    List<PolicyOutcome> tied =
        ranked.stream().filter(o -> measure.of(o) <= least * (1 + TIE_TOLERANCE)).toList();
    if (tied.size() == ranked.size()) {
      return "All policies tie, with " + cost + ".";
    }
    List<PolicyOutcome> rest = ranked.subList(tied.size(), ranked.size());
    String winners = join(tied.stream().map(PolicyOutcome::policy).toList());
    if (least == 0 && measure.isAvoidableCost()) {
      String verb = tied.size() == 1 ? "has" : "have";
      String nextCost = NumberText.figure(measure.of(rest.get(0)));
      return "%s %s no avoidable cost, where %s has %s."
          .formatted(winners, verb, rest.get(0).policy(), nextCost);
    }
    return winners
        + (tied.size() == 1 ? " is best" : " tie for best")
        + (measure.isAvoidableCost() ? " on avoidable cost: " : ": ")
        + join(
            rest.stream()
                .filter(
                    other ->
                        other.equals(rest.get(0)) || CONVENTIONAL_POLLERS.contains(other.policy()))
                .map(other -> saving(least, measure.of(other)) + " " + other.policy())
                .toList())
        + ".";
  }

  private static String saving(double cost, double higher) {
    double ratio = higher / cost;
    if (!Double.isFinite(ratio)) {
      return "immeasurably cheaper than";
    }
    return (ratio < 3 ? NumberText.percent(1 - 1 / ratio) : NumberText.factor(ratio) + " times")
        + " cheaper than";
  }

  private static Optional<String> insignificantLead(List<PolicyOutcome> ranked) {
    PolicyOutcome best = ranked.get(0);
    List<String> close =
        ranked.stream()
            .filter(
                other ->
                    other.meanCost() > best.meanCost() * (1 + TIE_TOLERANCE)
                        && best.mayEqual(other))
            .map(PolicyOutcome::policy)
            .toList();
    return when(
        !close.isEmpty(),
        () ->
            "The lead over %s is within chance at 95%% confidence; more or longer runs would tell."
                .formatted(join(close)));
  }

  private static Optional<String> deadLinks(PolicyOutcome any, PolicyRankingCost measure) {
    int[] dead = measure.leftOut().toArray();
    String links =
        NumberText.count(dead.length, "link")
            + (dead.length == 1 ? " that delivers" : " that deliver");
    return when(
        dead.length > 0,
        () ->
            "The avoidable cost leaves out %s less than 1%% of the time: %s."
                .formatted(links, names(any, dead)));
  }

  private static Optional<String> suspectedDead(List<PolicyOutcome> ranked) {
    for (PolicyOutcome outcome : ranked) {
      int[] dead = outcome.learned().suspectedDead().toArray();
      if (dead.length > 0) {
        return Optional.of(
            "At the end %s suspects these to be dead: %s."
                .formatted(outcome.policy(), names(outcome, dead)));
      }
    }
    return Optional.empty();
  }

  private static Optional<String> costliest(PolicyOutcome best, PolicyRankingCost measure) {
    List<SourceResult> sources = best.result().sources();
    int worst =
        IntStream.range(0, sources.size())
            .boxed()
            .max(Comparator.comparingDouble(source -> measure.of(best, source)))
            .orElseThrow();
    double share = measure.of(best, worst) / measure.of(best);
    String name = UserText.printable(sources.get(worst).name());
    String ofTotal = measure.isAvoidableCost() ? " of the avoidable cost" : " of the cost";
    String amount =
        Double.isFinite(share)
            ? "with " + NumberText.percent(share) + ofTotal
            : "whose cost is past 1.8e308";
    boolean standsOut = Double.isInfinite(measure.of(best, worst)) || share > 2.0 / sources.size();
    return when(
        standsOut && !best.isUnbounded(),
        () -> "The costliest source under %s is %s, %s.".formatted(best.policy(), name, amount));
  }

  private static Optional<String> when(boolean holds, Supplier<String> sentence) {
    return holds ? Optional.of(sentence.get()) : Optional.empty();
  }

  static String names(PolicyOutcome outcome, int[] sources) {
    List<String> names = new ArrayList<>();
    Arrays.stream(sources)
        .limit(sources.length > MAX_NAMES + 1 ? MAX_NAMES : sources.length)
        .forEach(i -> names.add(UserText.printable(outcome.result().sources().get(i).name())));
    if (names.size() < sources.length) {
      names.add(String.format(Locale.ROOT, "%,d more", sources.length - names.size()));
    }
    return join(names);
  }

  private static String join(List<String> words) {
    int last = words.size() - 1;
    return last == 0
        ? words.get(0)
        : String.join(", ", words.subList(0, last)) + " and " + words.get(last);
  }
}
