package io.freshet.cli.output;

import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonFindings;
import io.freshet.analysis.comparison.LinkDeliveryRates;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.comparison.PolicyRankingCost;
import io.freshet.analysis.comparison.TheoreticalPrediction;
import io.freshet.analysis.process.EstimationErrorCheck;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.message.Airtime;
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

/** Prints a comparison of policies as text: ranking, conclusions and the costliest sources. */
public final class ComparisonPrinter {
  private static final int SOURCES_SHOWN = 10;

  private ComparisonPrinter() {}

  /** The conclusions and the table of sources describe the runs at {@code mainBudget}. */
  public static void print(
      PrintWriter out, String title, Comparison comparison, int mainBudget, boolean summary) {
    PolicyRankingCost measure = comparison.measure();
    SlotLength slotLength = comparison.scenario().fleet().settings().slotLength();
    out.println(title + ": " + comparison.scenario().describe(comparison.budgets()));
    out.println();
    ComparisonFindings findings = ComparisonFindings.of(comparison, mainBudget);
    if (!findings.warnings().isEmpty()) {
      findings.warnings().forEach(out::println);
      out.println();
    }
    policies(comparison, measure, slotLength).print(out);
    out.println();
    out.println(
        (comparison.budgets().size() > 1 ? "Budget " + mainBudget + ": " : "")
            + findings.headline());
    findings.details().forEach(out::println);
    if (!summary) {
      out.println();
      sources(comparison.ranked(mainBudget).get(0), measure, slotLength).print(out);
      printErrors(out, comparison.ranked(mainBudget).get(0));
    }
  }

  private static Object cost(PolicyOutcome outcome, double cost) {
    return outcome.isUnbounded() && Double.isInfinite(cost) ? "unbounded" : cost;
  }

  private static String range(double low, double high) {
    return TerminalTable.number(low) + " to " + TerminalTable.number(high);
  }

  private static void printErrors(PrintWriter out, PolicyOutcome best) {
    List<EstimationErrorCheck> errors = best.prediction().errors();
    if (errors.isEmpty()) {
      return;
    }
    String title = "monitor's error under " + best.policy();
    TerminalTable table =
        new TerminalTable(
            1, title, "predicted", "measured", TheoreticalPrediction.confidence() + " interval");
    for (EstimationErrorCheck error : errors.subList(0, Math.min(SOURCES_SHOWN, errors.size()))) {
      String name = best.result().sources().get(error.source()).name();
      table.row(name, error.predicted(), error.measured(), range(error.low(), error.high()));
    }
    out.println();
    table.print(out);
  }

  private static TerminalTable policies(
      Comparison comparison, PolicyRankingCost measure, SlotLength slotLength) {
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
        outcome.costInterval().ifPresent(ci -> row.put("95% interval", range(ci.low(), ci.high())));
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
        if (outcome.result().hasSizes()) {
          row.put("airtime", outcome.airtime().describe());
        }
        rows.add(row);
      }
    }
    RunResult floor = measure.floor().orElse(null);
    if (floor != null) {
      Object meanAge = slotLength.cell(floor.meanAge());
      rows.add(Map.of("policy", "(floor)", "mean cost", floor.meanCost(), "mean age", meanAge));
    }
    return tableOf(rows);
  }

  private static TerminalTable sources(
      PolicyOutcome best, PolicyRankingCost measure, SlotLength slotLength) {
    LinkDeliveryRates links = measure.links();
    List<SourceResult> sources = best.result().sources();
    Airtime airtime = best.airtime();
    boolean hasSizes = best.result().hasSizes();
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
              if (hasSizes) {
                row.put(
                    "airtime",
                    NumberText.percent(airtime.shareOf(sources.get(i).airtime().used())));
              }
              if (lossy) {
                row.put("link up", Math.round(100 * links.share(i)) + "%");
              }
              best.learned().p(i).ifPresent(p -> row.put("learned p", p));
              rows.add(row);
            });
    return tableOf(rows);
  }

  /** Builds a table with one column for each key that occurs in any of the rows. */
  private static TerminalTable tableOf(List<Map<String, Object>> rows) {
    List<String> headings = rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
    TerminalTable table = new TerminalTable(1, headings.toArray(String[]::new));
    rows.forEach(
        row -> table.row(headings.stream().map(key -> row.getOrDefault(key, "")).toArray()));
    return table;
  }
}
