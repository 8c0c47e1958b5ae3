package io.freshet.cli.output;

import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonFindings;
import io.freshet.analysis.comparison.CostMeasure;
import io.freshet.analysis.comparison.LinkDeliveryRates;
import io.freshet.analysis.comparison.ModelPrediction;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.process.MeasuredError;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A comparison for the terminal: the policies best first, the findings, the costliest sources. */
public final class ComparisonTable {
  private static final int SOURCES_SHOWN = 10;

  private ComparisonTable() {}

  /** The findings and the sources are those at the budget {@code focus}. */
  public static void print(
      PrintWriter out, String title, Comparison comparison, int focus, boolean summary) {
    CostMeasure measure = comparison.measure();
    SlotLength slotLength = comparison.scenario().fleet().settings().slotLength();
    out.println(title + ": " + comparison.scenario().describe(comparison.budgets()));
    out.println();
    ComparisonFindings findings = ComparisonFindings.of(comparison, focus);
    if (!findings.warnings().isEmpty()) {
      findings.warnings().forEach(out::println);
      out.println();
    }
    policies(comparison, measure, slotLength).print(out);
    out.println();
    out.println(
        (comparison.budgets().size() > 1 ? "Budget " + focus + ": " : "") + findings.headline());
    findings.details().forEach(out::println);
    if (!summary) {
      out.println();
      sources(comparison.ranked(focus).get(0), measure, slotLength).print(out);
      printErrors(out, comparison.ranked(focus).get(0));
    }
  }

  private static Object cost(PolicyOutcome outcome, double cost) {
    return outcome.isUnbounded() && Double.isInfinite(cost) ? "unbounded" : cost;
  }

  private static void printErrors(PrintWriter out, PolicyOutcome best) {
    List<MeasuredError> errors = best.prediction().errors();
    if (errors.isEmpty()) {
      return;
    }
    TerminalTable table =
        new TerminalTable(
            1,
            "monitor's error under " + best.policy(),
            "predicted",
            "measured",
            ModelPrediction.confidence() + " interval");
    errors.stream()
        .limit(SOURCES_SHOWN)
        .forEach(
            error ->
                table.row(
                    best.result().sources().get(error.source()).name(),
                    error.predicted(),
                    error.measured(),
                    TerminalTable.number(error.low())
                        + " to "
                        + TerminalTable.number(error.high())));
    out.println();
    table.print(out);
  }

  private static TerminalTable policies(
      Comparison comparison, CostMeasure measure, SlotLength slotLength) {
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int budget : comparison.budgets()) {
      List<PolicyOutcome> ranked = comparison.ranked(budget);
      for (PolicyOutcome outcome : ranked) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("policy", outcome.policy());
        if (comparison.budgets().size() > 1) {
          row.put("budget", budget);
        }
        row.put("mean cost", cost(outcome, outcome.meanCost()));
        outcome
            .costInterval()
            .ifPresent(
                ci ->
                    row.put(
                        "95% interval",
                        TerminalTable.number(ci.low()) + " to " + TerminalTable.number(ci.high())));
        if (measure.isAvoidableCost()) {
          row.put("avoidable", measure.of(outcome));
        }
        row.put("vs best", NumberText.against(measure.of(outcome), measure.of(ranked.get(0))));
        if (outcome.prediction().lowerBound().isPresent()) {
          row.put("vs bound", NumberText.signedPercent(outcome.gap().orElse(Double.NaN)));
        }

        row.put("mean age", slotLength.cell(outcome.result().meanAge()));
        row.put("polls", outcome.result().polls());
        row.put("delivered", outcome.result().delivered());
        rows.add(row);
      }
    }
    measure
        .floor()
        .ifPresent(
            floor ->
                rows.add(
                    Map.of(
                        "policy",
                        "(floor)",
                        "mean cost",
                        floor.meanCost(),
                        "mean age",
                        slotLength.cell(floor.meanAge()))));
    return tableOf(rows);
  }

  private static TerminalTable sources(
      PolicyOutcome best, CostMeasure measure, SlotLength slotLength) {
    LinkDeliveryRates links = measure.links();
    List<SourceResult> sources = best.result().sources();
    boolean lossy = links.below(1).findAny().isPresent();
    List<Map<String, Object>> rows = new ArrayList<>();
    IntStream.range(0, sources.size())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -measure.of(best, i)))
        .limit(SOURCES_SHOWN)
        .forEach(
            i -> {
              Map<String, Object> row = new LinkedHashMap<>();
              row.put("costliest under " + best.policy(), sources.get(i).name());
              row.put("mean cost", cost(best, sources.get(i).meanCost()));
              if (measure.isAvoidableCost()) {
                row.put("avoidable", measure.of(best, i));
              }
              row.put("mean age", slotLength.cell(sources.get(i).meanAge()));
              row.put("polls", sources.get(i).polls());
              row.put("delivered", sources.get(i).delivered());
              if (lossy) {
                row.put("link up", Math.round(100 * links.share(i)) + "%");
              }
              best.learned().p(i).ifPresent(p -> row.put("learned p", p));
              rows.add(row);
            });
    return tableOf(rows);
  }

  /** Has a column for each key that some row has. */
  private static TerminalTable tableOf(List<Map<String, Object>> rows) {
    List<String> headings = rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
    TerminalTable table = new TerminalTable(1, headings.toArray(String[]::new));
    rows.forEach(
        row -> table.row(headings.stream().map(key -> row.getOrDefault(key, "")).toArray()));
    return table;
  }
}
