package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a comparison shows, in words. The terminal and the report say the same.
 *
 * @param headline the best policy, and by how much
 * @param details a sentence each on links, costly sources and budgets
 */
public record Findings(String headline, List<String> details) {
  private static final String BASELINE = "round-robin";
  private static final int NAMED = 5;

  /** Costs closer than this differ by rounding alone. */
  private static final double TIE = 1e-9;

  /** The findings at one of the comparison's budgets. */
  public static Findings of(Comparison comparison, int budget, LinkSurvey links) {
    List<Outcome> ranked = comparison.ranked(budget);
    return new Findings(
        headline(ranked),
        Stream.concat(
                Theory.findings(ranked),
                Stream.of(
                        doubt(ranked),
                        unusableLinks(ranked, links),
                        suspectedDead(ranked),
                        costliest(ranked.get(0)),
                        floor(comparison),
                        savedBudget(comparison))
                    .flatMap(Optional::stream))
            .toList());
  }

  private static String headline(List<Outcome> ranked) {
    Outcome best = ranked.get(0);
    if (ranked.stream().allMatch(Outcome::isUnbounded)) {
      return best.policy() + " has no finite mean cost.";
    }
    if (Double.isInfinite(best.meanCost())) {
      return "The cost is too large to compute under every policy tried; "
          + best.policy()
          + " has the lowest mean age.";
    }
    String cost = "a mean cost of " + Numbers.figure(best.meanCost());
    if (ranked.size() == 1) {
      return best.policy() + " has " + cost + ".";
    }
    List<Outcome> tied =
        ranked.stream().filter(o -> o.meanCost() <= best.meanCost() * (1 + TIE)).toList();
    if (tied.size() == ranked.size()) {
      return "All policies tie, with " + cost + ".";
    }
    List<Outcome> rest = ranked.subList(tied.size(), ranked.size());
    return join(tied.stream().map(Outcome::policy).toList())
        + (tied.size() == 1 ? " is best: " : " tie for best: ")
        + join(
            rest.stream()
                .filter(other -> other.equals(rest.get(0)) || other.policy().equals(BASELINE))
                .map(other -> saving(best.meanCost(), other.meanCost()) + " " + other.policy())
                .toList())
        + ".";
  }

  private static String saving(double cost, double higher) {
    double ratio = higher / cost;
    if (!Double.isFinite(ratio)) {
      return "immeasurably cheaper than";
    }
    return (ratio < 3 ? Numbers.percent(1 - 1 / ratio) : Numbers.factor(ratio) + " times")
        + " cheaper than";
  }

  private static Optional<String> doubt(List<Outcome> ranked) {
    Outcome best = ranked.get(0);
    List<String> close =
        ranked.stream()
            .filter(other -> other.meanCost() > best.meanCost() * (1 + TIE) && best.mayEqual(other))
            .map(Outcome::policy)
            .toList();
    return when(
        !close.isEmpty(),
        () ->
            "The lead over "
                + join(close)
                + " is within chance at 95% confidence; more or longer runs would tell.");
  }

  private static Optional<String> unusableLinks(List<Outcome> ranked, LinkSurvey links) {
    int[] unusable = links.below(LinkSurvey.USABLE).toArray();
    Outcome best = Collections.min(ranked, Comparator.comparingDouble(links::usableCost));
    String others =
        ranked.stream()
            .filter(other -> other.policy().equals(BASELINE))
            .filter(other -> links.usableCost(other) > links.usableCost(best) * (1 + TIE))
            .map(
                other ->
                    ", " + saving(links.usableCost(best), links.usableCost(other)) + " " + BASELINE)
            .collect(Collectors.joining());
    return when(
        unusable.length > 0,
        () ->
            Numbers.count(unusable.length, "link")
                + (unusable.length == 1 ? " delivers" : " deliver")
                + " less than 10% of the time: "
                + names(best, unusable)
                + (links.isMixed() && ranked.size() > 1 && Double.isFinite(links.usableCost(best))
                    ? ". On the usable links " + best.policy() + " is best" + others + "."
                    : "."));
  }

  private static Optional<String> suspectedDead(List<Outcome> ranked) {
    return ranked.stream()
        .filter(outcome -> outcome.learned().suspectedDead().findAny().isPresent())
        .findFirst()
        .map(
            outcome ->
                "At the end "
                    + outcome.policy()
                    + " suspects these to be dead: "
                    + names(outcome, outcome.learned().suspectedDead().toArray())
                    + ".");
  }

  private static Optional<String> costliest(Outcome best) {
    List<SourceResult> sources = best.result().sources();
    SourceResult worst =
        Collections.max(sources, Comparator.comparingDouble(SourceResult::meanCost));
    double share = worst.meanCost() / best.meanCost();
    return when(
        !best.isUnbounded()
            && (Double.isInfinite(worst.meanCost()) || share > 2.0 / sources.size()),
        () ->
            "The costliest source under "
                + best.policy()
                + " is "
                + UserText.printable(worst.name())
                + (Double.isFinite(share)
                    ? ", with " + Numbers.percent(share) + " of the cost."
                    : ", whose cost is past 1.8e308."));
  }

  private static Optional<String> floor(Comparison comparison) {
    return comparison
        .floor()
        .map(
            floor ->
                "No budget brings the mean cost below "
                    + Numbers.figure(floor.meanCost())
                    + ", as the devices have news no more often; "
                    + comparison.budgets().stream()
                        .map(budget -> comparison.ranked(budget).get(0))
                        .filter(best -> best.meanCost() <= 1.1 * floor.meanCost())
                        .findFirst()
                        .map(
                            best ->
                                best.policy()
                                    + " comes within 10% of that with budget "
                                    + best.budget())
                        .orElse("no budget tried comes within 10% of that")
                    + ".");
  }

  /** The largest factor of budget that some policy saves against the baseline. */
  private static Optional<String> savedBudget(Comparison comparison) {
    Optional<String> sentence = Optional.empty();
    double largest = 1;
    for (Outcome baseline : comparison.outcomes()) {
      for (int budget :
          baseline.policy().equals(BASELINE) ? comparison.budgets() : List.<Integer>of()) {
        Outcome best = comparison.ranked(budget).get(0);
        double factor = (double) baseline.budget() / budget;
        if (factor > largest
            && best.meanCost() < baseline.meanCost()
            && !best.policy().equals(BASELINE)) {
          largest = factor;
          sentence =
              Optional.of(
                  "With budget "
                      + budget
                      + ", "
                      + best.policy()
                      + " does better than "
                      + BASELINE
                      + " with budget "
                      + baseline.budget()
                      + ".");
        }
      }
    }
    return sentence;
  }

  private static Optional<String> when(boolean holds, Supplier<String> sentence) {
    return holds ? Optional.of(sentence.get()) : Optional.empty();
  }

  static String names(Outcome outcome, int[] sources) {
    List<String> names = new ArrayList<>();
    Arrays.stream(sources)
        .limit(sources.length > NAMED + 1 ? NAMED : sources.length)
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
