package io.freshet.analysis.report;

import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvGenerator;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ConfidenceInterval;
import io.freshet.analysis.comparison.LinkEstimates;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import java.io.IOException;
import java.io.Writer;
import java.util.regex.Pattern;

/** Writes a comparison as CSV: a row for each policy, budget and source, or just the totals. */
public final class CsvExport {
  private static final CsvFactory CSV =
      CsvFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();

  /** Leading characters that make a spreadsheet run a cell as a formula (CSV injection). */
  private static final Pattern FORMULA =
      Pattern.compile("\\s*[=+\\-@\uFF1D\uFF0B\uFF0D\uFF20]|[\t\r]");

  private static final String UNBOUNDED = "unbounded";

  private CsvExport() {}

  public static void write(Comparison comparison, boolean summary, Writer out) throws IOException {
    try (CsvGenerator csv = CSV.createGenerator(out)) {
      csv.setSchema(CsvSchema.emptySchema());
      if (summary) {
        writeTotals(comparison, csv);
      } else {
        writeSources(comparison, csv);
      }
    }
  }

  private static void writeTotals(Comparison comparison, CsvGenerator csv) throws IOException {
    header(csv, "policy,budget,meanCost,meanAge,polls,delivered,meanCostLow,meanCostHigh");
    for (PolicyOutcome outcome : comparison.outcomes()) {
      RunResult result = outcome.result();
      row(
          csv,
          outcome.policy(),
          outcome.budget(),
          outcome.isUnbounded() ? UNBOUNDED : result.meanCost(),
          result.meanAge(),
          result.polls(),
          result.delivered(),
          outcome.costInterval().<Object>map(ConfidenceInterval::low).orElse(""),
          outcome.costInterval().<Object>map(ConfidenceInterval::high).orElse(""));
    }
  }

  private static void writeSources(Comparison comparison, CsvGenerator csv) throws IOException {
    header(csv, "policy,budget,cell,id,meanCost,meanAge,polls,delivered,learnedP,suspectedDead");
    for (PolicyOutcome outcome : comparison.outcomes()) {
      LinkEstimates learned = outcome.learned();
      for (int i = 0; i < outcome.result().sources().size(); i++) {
        SourceResult source = outcome.result().sources().get(i);
        row(
            csv,
            outcome.policy(),
            outcome.budget(),
            asText(source.cell()),
            asText(source.id()),
            outcome.prediction().unbounded().get(i) ? UNBOUNDED : source.meanCost(),
            source.meanAge(),
            source.polls(),
            source.delivered(),
            learned.p(i).isPresent() ? learned.p(i).getAsDouble() : "",
            learned.isEmpty() ? "" : learned.suspectsDead(i));
      }
    }
  }

  private static String asText(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }

  private static void header(CsvGenerator csv, String names) throws IOException {
    row(csv, (Object[]) names.split(",", -1));
  }

  private static void row(CsvGenerator csv, Object... cells) throws IOException {
    csv.writeStartArray();
    for (Object cell : cells) {
      if (cell instanceof Double figure) {
        csv.writeNumber(Math.min(figure, Double.MAX_VALUE));
      } else {
        csv.writeString(cell.toString());
      }
    }
    csv.writeEndArray();
  }
}
