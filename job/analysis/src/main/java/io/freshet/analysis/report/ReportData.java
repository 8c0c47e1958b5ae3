package io.freshet.analysis.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.LinkDeliveryRates;
import io.freshet.analysis.comparison.LinkEstimates;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.comparison.PolicyRankingCost;
import io.freshet.analysis.comparison.RunChartData;
import io.freshet.analysis.comparison.TheoreticalPrediction;
import io.freshet.analysis.process.EstimationErrorCheck;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.message.Airtime;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.UserText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Builds the JSON that the report's scripts draw. Per-source figures are arrays, to six digits. */
final class ReportData {
  private static final MathContext DIGITS = new MathContext(6, RoundingMode.HALF_EVEN);

  private final HtmlReport report;
  private final Comparison comparison;
  private final List<PolicyOutcome> ranked;
  private final PolicyRankingCost measure;
  private final LinkDeliveryRates links;
  private final ReportedSources selection;

  ReportData(HtmlReport report) {
    this.report = report;
    this.comparison = report.comparison();
    this.ranked = comparison.ranked(report.budget());
    this.measure = comparison.measure();
    this.links = measure.links();
    this.selection = new ReportedSources(ranked, measure, report.watched());
  }

  String toJson() {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.put("slots", comparison.scenario().slots())
        .put("budget", report.budget())
        .put("runs", comparison.scenario().runs())
        .put("stretch", requireNonNull(ranked.get(0).history()).bucketSlots());
    root.put("slotSeconds", comparison.scenario().fleet().settings().slotLength().seconds());
    root.put("avoidable", measure.isAvoidableCost());
    measure.floor().ifPresent(floor -> root.put("floor", finite(floor.meanCost())));
    for (int budget : comparison.budgets()) {
      OptionalDouble bound = comparison.ranked(budget).get(0).prediction().lowerBound();
      if (bound.isPresent()) {
        root.withObjectProperty("bounds").put(String.valueOf(budget), finite(bound.getAsDouble()));
      }
    }
    root.put("errorConfidence", TheoreticalPrediction.confidence())
        .put("unbounded", comparison.outcomes().stream().anyMatch(PolicyOutcome::isUnbounded));
    root.putObject("links")
        .put("weakBelow", LinkDeliveryRates.WEAK)
        .put("livingFrom", LinkDeliveryRates.DEAD_BELOW)
        .put("dead", links.below(Double.MIN_VALUE).count())
        .put("weak", links.below(LinkDeliveryRates.WEAK).filter(i -> links.share(i) > 0).count())
        .put("known", comparison.scenario().showsLinks());
    writeSources(root.putObject("sources"));
    ArrayNode policies = root.putArray("policies");
    ranked.forEach(outcome -> writePolicy(policies.addObject(), outcome));
    return root.toString();
  }

  private void writeSources(ObjectNode into) {
    List<SourceResult> results = ranked.get(0).result().sources();
    into.put("count", results.size());
    ArrayNode names = into.putArray("names");
    selection.listed().forEach(i -> names.add(UserText.printable(results.get(i).name())));
    column(into, "up", links::share);
    selection.charted().map(selection::placeInList).forEach(into.putArray("charted")::add);
  }

  private void writePolicy(ObjectNode into, PolicyOutcome outcome) {
    RunResult result = outcome.result();
    into.put("name", outcome.policy())
        .put("colour", PolicyNames.ALL.indexOf(outcome.policy()))
        .put("meanCost", finite(result.meanCost()))
        .put("against", NumberText.against(measure.of(outcome), measure.of(ranked.get(0))))
        .put("meanAge", figure(result.meanAge()))
        .put("polls", result.polls())
        .put("delivered", result.delivered())
        .put("rankedCost", finite(measure.of(outcome)));
    if (result.hasSizes()) {
      Airtime airtime = outcome.airtime();
      LongStream.of(airtime.answered(), airtime.missed(), airtime.idle())
          .mapToDouble(airtime::shareOf)
          .forEach(into.putArray("airtime")::add);
    }
    writePrediction(into, outcome);
    outcome
        .costInterval()
        .ifPresent(ci -> into.putArray("interval").add(finite(ci.low())).add(finite(ci.high())));
    RunChartData history = requireNonNull(outcome.history());
    ArrayNode overTime = into.putArray("overTime");
    Arrays.stream(history.meanCosts()).forEach(cost -> overTime.add(figure(cost)));
    ArrayNode byBudget = into.putArray("byBudget");
    comparison.outcomes().stream()
        .filter(other -> other.policy().equals(outcome.policy()))
        .sorted(Comparator.comparingInt(PolicyOutcome::budget))
        .forEach(other -> addPoint(byBudget.addArray(), other));
    ArrayNode ageResets = into.putArray("teeth");
    for (int source : selection.charted().toArray()) {
      ArrayNode own = ageResets.addArray();
      history.ageResets(source).forEach(reset -> own.add(reset.slot()).add(reset.age()));
    }
    writeBySource(into.putObject("sources"), outcome);
  }

  private void addPoint(ArrayNode point, PolicyOutcome outcome) {
    point.add(outcome.budget()).add(finite(outcome.meanCost())).add(finite(measure.of(outcome)));
  }

  private static void writePrediction(ObjectNode into, PolicyOutcome outcome) {
    into.put("unbounded", outcome.isUnbounded())
        .put("gap", NumberText.signedPercent(outcome.gap().orElse(Double.NaN)));
    ArrayNode errors = into.putArray("errors");
    for (EstimationErrorCheck error : outcome.prediction().errors()) {
      errors
          .addArray()
          .add(UserText.printable(outcome.result().sources().get(error.source()).name()))
          .add(error.predicted())
          .add(error.measured())
          .add(error.low())
          .add(error.high());
    }
  }

  private void writeBySource(ObjectNode into, PolicyOutcome outcome) {
    List<SourceResult> sources = outcome.result().sources();
    column(into, "cost", i -> sources.get(i).meanCost());
    if (measure.isAvoidableCost()) {
      column(into, "avoidable", i -> measure.of(outcome, i));
    }
    column(into, "age", i -> sources.get(i).meanAge());
    selection.listed().mapToLong(i -> sources.get(i).polls()).forEach(into.putArray("polls")::add);
    if (outcome.result().hasSizes()) {
      Airtime all = outcome.airtime();
      column(into, "airtime", i -> all.shareOf(sources.get(i).airtime().used()));
    }
    LinkEstimates learned = outcome.learned();
    if (!learned.isEmpty()) {
      column(into, "learnedP", i -> learned.p(i).orElse(-1));
      IntStream suspected = selection.listed().filter(learned::suspectsDead);
      suspected.map(selection::placeInList).forEach(into.putArray("suspected")::add);
    }
  }

  private void column(ObjectNode into, String name, IntToDoubleFunction value) {
    ArrayNode column = into.putArray(name);
    selection.listed().forEach(source -> column.add(figure(value.applyAsDouble(source))));
  }

  /** Replaces infinity, which JSON lacks, by the largest double. The page shows it as overflow. */
  private static double finite(double value) {
    return Math.min(value, Double.MAX_VALUE);
  }

  private static BigDecimal figure(double value) {
    BigDecimal rounded = new BigDecimal(finite(value), DIGITS).stripTrailingZeros();
    return rounded.scale() < 0 && value < 1e6
        ? rounded.setScale(0, RoundingMode.UNNECESSARY)
        : rounded;
  }
}
