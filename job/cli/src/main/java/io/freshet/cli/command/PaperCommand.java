package io.freshet.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.analysis.paper.PaperSetting;
import io.freshet.analysis.paper.PaperSetting.Figures;
import io.freshet.analysis.paper.UnboundedCostExample;
import io.freshet.cli.output.Progress;
import io.freshet.core.text.NumberText;
import io.freshet.program.JsonPrinter;
import io.freshet.program.TerminalTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code freshet paper}. */
@Command(
    name = "paper",
    description = "Recompute the paper's two tables, beside the printed figures.")
public final class PaperCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Override
  public void run() {
    List<Figures> rows = new ArrayList<>();
    try (Progress progress =
        new Progress(spec.commandLine().getErr(), "Solving", PaperSetting.values().length)) {
      for (PaperSetting setting : PaperSetting.values()) {
        rows.add(setting.compute());
        progress.update(rows.size());
      }
    }
    PrintWriter out = spec.commandLine().getOut();
    if (asJson) {
      JsonPrinter.print(out, json -> write(json, rows));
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
    TerminalTable table =
        new TerminalTable(
            1,
            "setting",
            "optimal 500",
            "printed",
            "off by",
            "whittle 500",
            "printed",
            "off by",
            "optimal",
            "whittle",
            "bound");
    for (Figures row : rows) {
      PaperSetting setting = row.setting();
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

  private static void write(JsonGenerator json, List<Figures> rows) throws IOException {
    json.writeStartObject();
    json.writeArrayFieldStart("settings");
    for (Figures row : rows) {
      json.writeStartObject();
      json.writeStringField("setting", row.setting().name());
      json.writeNumberField("sources", row.sources());
      json.writeNumberField("optimal500", row.optimal500());
      json.writeNumberField("whittle500", row.whittle500());
      json.writeNumberField("printedOptimal", row.setting().printedOptimal());
      json.writeNumberField("printedWhittle", row.setting().printedWhittle());
      json.writeNumberField("optimal", row.optimal());
      json.writeNumberField("whittle", row.whittle());
      json.writeNumberField("lowerBound", row.lowerBound());
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeArrayFieldStart("examples");
    for (UnboundedCostExample example : UnboundedCostExample.all()) {
      json.writeStartObject();
      json.writeStringField("fleet", example.fleet());
      json.writeStringField("policy", example.policy());
      json.writeFieldName("meanCost");
      if (example.cost().isPresent()) {
        json.writeNumber(example.cost().getAsDouble());
      } else {
        json.writeNull();
      }
      json.writeBooleanField("unbounded", example.cost().isEmpty());
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }
}
