package io.freshet.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.paper.PaperExperiment;
import io.freshet.analysis.paper.PaperExperiment.Figures;
import io.freshet.analysis.paper.UnboundedCostExample;
import io.freshet.cli.output.JsonTrees;
import io.freshet.cli.output.Progress;
import io.freshet.core.text.NumberText;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code freshet paper}: recomputes the paper's Tables I and II. */
@Command(
    name = "paper",
    description = "Recompute the paper's two tables, beside the printed figures.")
public final class PaperCommand extends Subcommand implements Runnable {
  private static final String HEADINGS =
      "setting,optimal 500,printed,off by,whittle 500,printed,off by,optimal,whittle,bound";

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Override
  public void run() {
    List<Figures> rows = new ArrayList<>();
    try (Progress progress = new Progress(err(), "Solving", PaperExperiment.values().length)) {
      for (PaperExperiment setting : PaperExperiment.values()) {
        rows.add(setting.compute());
        progress.update(rows.size());
      }
    }
    PrintWriter out = out();
    if (asJson) {
      JsonTrees.print(out, json(rows));
      return;
    }
    print(out, "Table I: two sources", rows.stream().filter(row -> row.sources() == 2).toList());
    print(out, "Table II: more sources", rows.stream().filter(row -> row.sources() > 2).toList());
    out.println(
        "Exact mean costs: over the paper's 500 slots from age 1, and then in the long run.");
    out.println(
        "The printed figures for lossy links are partly sampled. The bound is of the long run.");
    out.println();
    TerminalTable examples =
        new TerminalTable(2, "Divergent examples", "polled by", "long-run cost");
    for (UnboundedCostExample example : UnboundedCostExample.all()) {
      examples.row(
          example.fleet(),
          example.policy(),
          example.cost().isPresent() ? example.cost().getAsDouble() : "unbounded");
    }
    examples.print(out);
  }

  private static void print(PrintWriter out, String title, List<Figures> rows) {
    TerminalTable table = new TerminalTable(1, HEADINGS.split(",", -1));
    for (Figures row : rows) {
      PaperExperiment setting = row.setting();
      table.row(
          setting,
          digits(4, row.optimal500()),
          digits(2, setting.printedOptimal()),
          NumberText.signedPercent(setting.printedOptimal() / row.optimal500() - 1),
          digits(4, row.whittle500()),
          digits(2, setting.printedWhittle()),
          NumberText.signedPercent(setting.printedWhittle() / row.whittle500() - 1),
          digits(4, row.optimal()),
          digits(4, row.whittle()),
          digits(4, row.lowerBound()));
    }
    out.println(title);
    table.print(out);
    out.println();
  }

  private static String digits(int decimals, double value) {
    return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN).toPlainString();
  }

  private static ObjectNode json(List<Figures> rows) {
    ObjectNode json = JsonTrees.object();
    for (Figures row : rows) {
      json.withArrayProperty("settings")
          .addObject()
          .put("setting", row.setting().name())
          .put("sources", row.sources())
          .put("optimal500", row.optimal500())
          .put("whittle500", row.whittle500())
          .put("printedOptimal", row.setting().printedOptimal())
          .put("printedWhittle", row.setting().printedWhittle())
          .put("optimal", row.optimal())
          .put("whittle", row.whittle())
          .put("lowerBound", row.lowerBound());
    }
    for (UnboundedCostExample example : UnboundedCostExample.all()) {
      json.withArrayProperty("examples")
          .addObject()
          .put("fleet", example.fleet())
          .put("policy", example.policy())
          .put("meanCost", example.cost().isPresent() ? example.cost().getAsDouble() : null)
          .put("unbounded", example.cost().isEmpty());
    }
    return json;
  }
}
