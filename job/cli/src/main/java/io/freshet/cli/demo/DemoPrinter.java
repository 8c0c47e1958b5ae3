package io.freshet.cli.demo;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.cli.output.JsonTrees;
import io.freshet.cli.output.ResultJson;
import io.freshet.core.text.SlotLength;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Prints the results of {@code freshet demo}.
 *
 * @param baseline round-robin on the same link outcomes, or null if it is among the runs
 * @param floor the result with an unlimited budget, or null unless a telemetry log was played
 */
public record DemoPrinter(
    List<DemoRunResult> runs,
    @Nullable RunResult baseline,
    @Nullable RunResult floor,
    SlotLength slotLength) {
  private static final int MAX_ROWS = 30;

  public void printTable(PrintWriter out, boolean summary) {
    RunResult first = runs.get(0).result();
    if (!summary) {
      printSources(out, first);
    }
    TerminalTable totals =
        new TerminalTable(1, "policy", "mean cost", "mean age", "polls", "delivered");
    for (RunResult result :
        Stream.concat(runs.stream().map(DemoRunResult::result), Stream.ofNullable(baseline))
            .toList()) {
      Object meanAge = slotLength.cell(result.meanAge());
      totals.row(result.policy(), result.meanCost(), meanAge, result.polls(), result.delivered());
    }
    if (floor != null) {
      totals.row("(unlimited budget)", floor.meanCost(), slotLength.cell(floor.meanAge()));
    }
    totals.print(out);
    out.println();
    double ratio = baseline == null ? Double.NaN : first.meanCost() / baseline.meanCost();
    if (Double.isFinite(ratio)) {
      out.printf(
          Locale.ROOT,
          "On the same link outcomes, %s costs %.0f%% %s than round-robin.%n",
          first.policy(),
          100 * Math.abs(1 - ratio),
          ratio <= 1 ? "less" : "more");
    }
    out.printf(
        Locale.ROOT,
        "Tick to command through Kafka and Flink, over %,d slots with warm-up: median %.1f ms, p99"
            + " %.1f ms.%n",
        first.slots(),
        runs.get(0).latencyMillis(50),
        runs.get(0).latencyMillis(99));
  }

  public void printJson(PrintWriter out, boolean summary) {
    ObjectNode json = JsonTrees.object().put("slots", runs.get(0).result().slots());
    ResultJson.putFloor(json, floor);
    ArrayNode policies = json.putArray("policies");
    for (DemoRunResult run : runs) {
      ObjectNode policy = ResultJson.of(run.result(), summary);
      policy
          .putObject("latencyMillis")
          .put("median", run.latencyMillis(50))
          .put("p99", run.latencyMillis(99));
      policies.add(policy);
    }
    if (baseline != null) {
      policies.add(ResultJson.of(baseline, summary));
    }
    JsonTrees.print(out, json);
  }

  private void printSources(PrintWriter out, RunResult result) {
    boolean truncated = result.sources().size() > MAX_ROWS;
    boolean severalCells = result.sources().stream().map(SourceResult::cell).distinct().count() > 1;
    TerminalTable table =
        new TerminalTable(1, "source", "mean cost", "mean age", "polls", "delivered");
    List<SourceResult> sources = new ArrayList<>(result.sources());
    if (truncated) {
      sources.sort(Comparator.comparingDouble(SourceResult::meanCost).reversed());
    }
    for (SourceResult source : sources.subList(0, Math.min(MAX_ROWS, sources.size()))) {
      String name = (severalCells ? source.cell() + ": " : "") + source.id();
      Object meanAge = slotLength.cell(source.meanAge());
      table.row(name, source.meanCost(), meanAge, source.polls(), source.delivered());
    }
    table.print(out);
    if (truncated) {
      out.printf(
          Locale.ROOT,
          "(the costliest %d of %,d sources; --json has them all)%n",
          MAX_ROWS,
          result.sources().size());
    }
    out.println();
  }
}
