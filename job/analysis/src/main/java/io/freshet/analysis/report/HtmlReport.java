package io.freshet.analysis.report;

import static java.util.Objects.requireNonNull;

import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonFindings;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes a comparison as one HTML page with embedded data and scripts, which works offline.
 *
 * @param title what was compared, such as the name of the trace
 * @param budget the budget shown in detail, whose runs must have recorded their data for charts
 * @param watched the ids of sources that the age chart must offer
 * @param notes messages on skipped input and on assumptions
 */
public record HtmlReport(
    String title, Comparison comparison, int budget, List<String> watched, List<String> notes) {
  private static final String ECHARTS = "/META-INF/resources/webjars/echarts/5.3.1/";
  private static final List<String> SCRIPTS =
      List.of("common.js", "policies.js", "sources.js", "page.js");
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");

  /** Picks budgets near {@code budget} to chart the cost at, up to the largest cell's size. */
  public static List<Integer> budgetsAround(int budget, Fleet fleet) {
    int largestCell = fleet.cells().values().stream().mapToInt(Fleet::size).max().orElse(1);
    int most = Math.min(largestCell, Limits.BUDGET);
    return IntStream.concat(
            IntStream.of(budget),
            IntStream.of(budget / 2, 2 * budget, 4 * budget, budget == 1 ? 8 : 0)
                .map(b -> Math.min(b, most)))
        .filter(b -> b > 0)
        .distinct()
        .boxed()
        .toList();
  }

  public void write(Writer out) throws IOException {

    ComparisonFindings findings = ComparisonFindings.of(comparison, budget);
    Matcher placeholders = PLACEHOLDER.matcher(resource("report.html"));
    out.write(
        placeholders.replaceAll(found -> Matcher.quoteReplacement(fill(found.group(1), findings))));
  }

  private String fill(String placeholder, ComparisonFindings findings) {
    return switch (placeholder) {
      case "title" -> escape(title);
      case "setting" -> escape(comparison.scenario().describe(List.of(budget)));
      case "cautions" -> escape(String.join(" ", findings.warnings()));
      case "headline" -> escape(findings.headline());
      case "details" -> items(findings.details());
      case "notes" -> items(notes);
      case "style" -> resource("report.css");
      // Escaping "<" keeps a source id from closing the script element that holds the JSON.
      case "data" -> new ReportData(this).toJson().replace("<", "\\u003c");
      case "library" -> resource(ECHARTS + "dist/echarts.common.min.js");
      case "licence" -> escape(resource(ECHARTS + "NOTICE") + "\n" + resource(ECHARTS + "LICENSE"));
      case "script" -> SCRIPTS.stream().map(HtmlReport::resource).collect(Collectors.joining("\n"));
      default -> throw new IllegalStateException("unknown placeholder " + placeholder);
    };
  }

  private static String items(List<String> sentences) {
    return sentences.stream().map(s -> "<li>" + escape(s) + "</li>").collect(Collectors.joining());
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
