package io.freshet.cli.command;

import static io.freshet.cli.output.JsonTrees.finite;
import static io.freshet.cli.output.JsonTrees.markOverflow;
import static io.freshet.program.TerminalTable.number;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.cli.output.JsonTrees;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.index.ThresholdPolicy;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.program.FleetFile;
import io.freshet.program.TerminalTable;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code freshet index}: prints one source's cost and Whittle index at chosen ages. */
@Command(name = "index", description = "Print a source's cost and Whittle index at some ages.")
public final class IndexCommand extends Subcommand implements Runnable {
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
    if (charge != null) {
      printWithThreshold(source, charge);
    } else if (asJson) {
      JsonTrees.print(out(), indicesJson(source));
    } else {
      printIndices(source);
    }
  }

  private static ThresholdPolicy solve(Source source, double charge) {
    if (!(charge >= 0) || Double.isInfinite(charge)) {
      throw new BadInputException("--charge takes a finite number from 0 up, not " + charge);
    }
    ThresholdPolicy best = DecoupledProblem.of(source).best(charge);
    if (!best.polls() && best.meanCost() < source.cost().limit() * (1 - 1e-9)) {
      throw new BadInputException(
          "at this --charge the threshold lies past the greatest age, "
              + Limits.SLOT
              + "; use a smaller one");
    }
    return best;
  }

  private void printWithThreshold(Source source, double charge) {
    ThresholdPolicy best = solve(source, charge);
    double cost = best.totalCost(charge);
    if (asJson) {
      ObjectNode json = JsonTrees.object().put("charge", charge);
      json.put("threshold", best.polls() ? Long.valueOf(best.age()) : null);
      markOverflow(json.put("cost", finite(cost)), cost)
          .put("ageCost", finite(best.meanCost()))
          .put("pollRate", best.pollRate());
      JsonTrees.print(out(), json.set("ages", indicesJson(source)));
      return;
    }
    printIndices(source);
    String rule =
        best.polls() ? "poll from age " + best.age() + " on, until a delivery" : "never poll";
    out().printf("%nAt a charge of %s a poll: %s.%n", number(charge), rule);
    out()
        .printf(
            "Mean cost a slot: %s (%s for age, and the charge for %s polls).%n",
            number(cost), number(best.meanCost()), number(best.pollRate()));
  }

  private void printIndices(Source source) {
    TerminalTable table = new TerminalTable(0, "age", "cost", "index");
    for (long age : ages) {
      table.row(age, source.cost().at(age), WhittleIndex.of(source.cost(), age, source.pOrOne()));
    }
    table.print(out());
  }

  private ArrayNode indicesJson(Source source) {
    ArrayNode json = JsonTrees.object().arrayNode();
    for (long age : ages) {
      double cost = source.cost().at(age);
      double index = WhittleIndex.of(source.cost(), age, source.pOrOne());
      ObjectNode row = json.addObject().put("age", age);
      markOverflow(row.put("cost", finite(cost)).put("index", finite(index)), cost, index);
    }
    return json;
  }

  private Source find(Fleet fleet) {
    List<Source> found =
        fleet.groups().stream()
            .flatMap(SourceGroup::sources)
            .filter(source -> id == null || source.id().equals(id))
            .filter(source -> cell == null || source.cell().equals(cell))
            .limit(2)
            .toList();
    if (found.size() == 1) {
      return found.get(0);
    }
    if (id != null && !found.isEmpty()) {
      throw new BadInputException(
          "several cells have a source " + UserText.quoted(id) + "; choose one with --cell");
    }
    String someIds =
        fleet.groups().stream()
            .flatMap(SourceGroup::sources)
            .limit(5)
            .map(source -> UserText.quoted(source.id()))
            .collect(Collectors.joining(", "));
    String fault =
        id == null
            ? "name a source with --source"
            : "the fleet has no source " + UserText.quoted(id);
    throw new BadInputException(fault + (someIds.isEmpty() ? "" : "; its ids include " + someIds));
  }
}
