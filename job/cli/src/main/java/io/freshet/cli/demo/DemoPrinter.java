package io.freshet.cli.demo;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.cli.output.ResultJson;
import io.freshet.core.text.SlotLength;
import io.freshet.program.JsonPrinter;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints the outcome of a demo. */
public final class DemoPrinter {
  private static final int MOST_ROWS = 30;

  private final List<LiveRun> runs;

  /** Round-robin on the same link outcomes, unless that was one of the runs. */
  private final @Nullable RunResult baseline;

  /** The result of an unlimited budget, for a telemetry log. */
  private final @Nullable RunResult floor;

  private final SlotLength slotLength;

  public DemoPrinter(
      List<LiveRun> runs,
      @Nullable RunResult baseline,
      @Nullable RunResult floor,
      SlotLength slotLength) {
    this.slotLength = slotLength;
    this.runs = runs;
    this.baseline = baseline;
    this.floor = floor;
  }

  public void printTable(PrintWriter out, boolean summary) {
    RunResult first = runs.get(0).result();
    if (!summary) {
      printSources(out, first);
    }
    TerminalTable totals =
        new TerminalTable(1, "policy", "mean cost", "mean age", "polls", "delivered");
    List<RunResult> results =
        Stream.concat(runs.stream().map(LiveRun::result), Stream.ofNullable(baseline)).toList();
    results.forEach(
        result ->
            totals.row(
                result.policy(),
                result.meanCost(),
                slotLength.cell(result.meanAge()),
                result.polls(),
                result.delivered()));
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
    JsonPrinter.print(
        out,
        json -> {
          json.writeStartObject();
          json.writeNumberField("slots", runs.get(0).result().slots());
          ResultJson.writeFloor(json, floor);
          json.writeArrayFieldStart("policies");
          for (LiveRun run : runs) {
            json.writeStartObject();
            ResultJson.writeFields(json, run.result(), summary);
            json.writeObjectFieldStart("latencyMillis");
            json.writeNumberField("median", run.latencyMillis(50));
            json.writeNumberField("p99", run.latencyMillis(99));
            json.writeEndObject();
            json.writeEndObject();
          }
          if (baseline != null) {
            json.writeStartObject();
            ResultJson.writeFields(json, baseline, summary);
            json.writeEndObject();
          }
          json.writeEndArray();
          json.writeEndObject();
        });
  }

  private void printSources(PrintWriter out, RunResult result) {
    boolean cut = result.sources().size() > MOST_ROWS;
    boolean severalCells = result.sources().stream().map(SourceResult::cell).distinct().count() > 1;
    TerminalTable table =
        new TerminalTable(1, "source", "mean cost", "mean age", "polls", "delivered");
    Stream<SourceResult> shown =
        cut
            ? result.sources().stream()
                .sorted(Comparator.comparingDouble(SourceResult::meanCost).reversed())
                .limit(MOST_ROWS)
            : result.sources().stream();
    shown.forEach(
        source ->
            table.row(
                (severalCells ? source.cell() + ": " : "") + source.id(),
                source.meanCost(),
                slotLength.cell(source.meanAge()),
                source.polls(),
                source.delivered()));
    table.print(out);
    if (cut) {
      out.printf(
          Locale.ROOT,
          "(the costliest %d of %,d sources; --json has them all)%n",
          MOST_ROWS,
          result.sources().size());
    }
    out.println();
  }
}
