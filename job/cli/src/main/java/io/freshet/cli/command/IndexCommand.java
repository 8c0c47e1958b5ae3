package io.freshet.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.index.ThresholdPolicy;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.program.FleetFile;
import io.freshet.program.JsonPrinter;
import io.freshet.program.TerminalTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code freshet index}. */
@Command(name = "index", description = "Print a source's cost and Whittle index at some ages.")
public final class IndexCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FLEET", description = "The fleet file.")
  private Path fleetFile;

  @Option(
      names = "--source",
      paramLabel = "ID",
      description = "The source; needed if the fleet has several.")
  private @Nullable String id;

  @Option(names = "--cell", paramLabel = "CELL", description = "Its cell, if several have that id.")
  private @Nullable String cell;

  @Option(
      names = "--ages",
      split = ",",
      paramLabel = "AGE",
      defaultValue = "1,2,3,5,10,20,50,100",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<Long> ages;

  @Option(
      names = "--charge",
      paramLabel = "C",
      description = "Also solve the source alone, at this price for each poll.")
  private @Nullable Double charge;

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Override
  public void run() {
    Source source = find(FleetFile.read(fleetFile));
    for (long age : ages) {
      if (age < 1 || age > Limits.SLOT) {
        throw new BadInputException("--ages takes ages from 1 to " + Limits.SLOT + ", not " + age);
      }
    }
    PrintWriter out = spec.commandLine().getOut();
    if (charge == null) {
      if (asJson) {
        JsonPrinter.print(out, json -> write(json, source));
      } else {
        print(out, source);
      }
      return;
    }
    double price = charge;
    ThresholdPolicy best = solve(source, price);
    if (asJson) {
      JsonPrinter.print(out, json -> write(json, source, price, best));
    } else {
      print(out, source);
      print(out, price, best);
    }
  }

  private static ThresholdPolicy solve(Source source, double price) {
    if (!(price >= 0) || Double.isInfinite(price)) {
      throw new BadInputException("--charge takes a finite number from 0 up, not " + price);
    }
    ThresholdPolicy best = DecoupledProblem.of(source).best(price);
    if (!best.polls() && best.meanCost() < source.cost().limit() * (1 - 1e-9)) {
      throw new BadInputException(
          "at this --charge the threshold lies past the greatest age, "
              + Limits.SLOT
              + "; use a smaller one");
    }
    return best;
  }

  private static void print(PrintWriter out, double price, ThresholdPolicy best) {
    out.println();
    out.println(
        "At a charge of "
            + TerminalTable.number(price)
            + " a poll: "
            + (best.polls()
                ? "poll from age " + best.age() + " on, until a delivery."
                : "never poll."));
    out.println(
        "Mean cost a slot: "
            + TerminalTable.number(best.totalCost(price))
            + " ("
            + TerminalTable.number(best.meanCost())
            + " for age, and the charge for "
            + TerminalTable.number(best.pollRate())
            + " polls).");
  }

  private void write(JsonGenerator json, Source source, double price, ThresholdPolicy best)
      throws IOException {
    json.writeStartObject();
    json.writeNumberField("charge", price);
    if (best.polls()) {
      json.writeNumberField("threshold", best.age());
    } else {
      json.writeNullField("threshold");
    }
    if (MessageWriter.finite(json, "cost", best.totalCost(price))) {
      json.writeBooleanField("saturated", true);
    }
    MessageWriter.finite(json, "ageCost", best.meanCost());
    json.writeNumberField("pollRate", best.pollRate());
    json.writeFieldName("ages");
    write(json, source);
    json.writeEndObject();
  }

  private void print(PrintWriter out, Source source) {
    TerminalTable table = new TerminalTable(0, "age", "cost", "index");
    ages.forEach(
        age ->
            table.row(
                age, source.cost().at(age), WhittleIndex.of(source.cost(), age, source.pOrOne())));
    table.print(out);
  }

  private void write(JsonGenerator json, Source source) throws IOException {
    json.writeStartArray();
    for (long age : ages) {
      json.writeStartObject();
      json.writeNumberField("age", age);
      boolean costSaturated = MessageWriter.finite(json, "cost", source.cost().at(age));
      boolean indexSaturated =
          MessageWriter.finite(json, "index", WhittleIndex.of(source.cost(), age, source.pOrOne()));
      if (costSaturated || indexSaturated) {
        json.writeBooleanField("saturated", true);
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private Source find(Fleet fleet) {
    List<Source> found =
        fleet.groups().stream()
            .flatMap(SourceGroup::sources)
            .filter(
                source ->
                    (id == null || source.id().equals(id))
                        && (cell == null || source.cell().equals(cell)))
            .limit(2)
            .toList();
    if (found.size() == 1) {
      return found.get(0);
    }
    if (id != null && !found.isEmpty()) {
      throw new BadInputException(
          "several cells have a source " + UserText.quoted(id) + "; choose one with --cell");
    }
    String some =
        fleet.groups().stream()
            .flatMap(SourceGroup::sources)
            .limit(5)
            .map(source -> UserText.quoted(source.id()))
            .collect(Collectors.joining(", "));
    String fault =
        id == null
            ? "name a source with --source"
            : "the fleet has no source " + UserText.quoted(id);
    throw new BadInputException(fault + (some.isEmpty() ? "" : "; its ids include " + some));
  }
}
