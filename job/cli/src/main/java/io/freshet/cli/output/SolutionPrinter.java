package io.freshet.cli.output;

import io.freshet.analysis.cycle.CycleIndexTables;
import io.freshet.analysis.cycle.CyclicSchedule;
import io.freshet.analysis.solver.CellSolution;
import io.freshet.analysis.solver.ExactCost;
import io.freshet.analysis.solver.FleetSolution;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.UserText;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints the result of {@code solve} as text. Unlike the JSON, it truncates long lists. */
public record SolutionPrinter(PrintWriter out, FleetSolution solution) {
  private static final int MAX_LIST_ITEMS = 40;
  private static final int MAX_DETAILED_CELLS = 3;

  public void print() {
    String span =
        solution.isLongRun()
            ? "in the long run"
            : String.format(Locale.ROOT, "over %,d slots from age 1", solution.horizon());
    out.printf(
        "Mean cost a slot %s, with budget %s, on independent links%n%n", span, solution.budget());
    String boundLabel = solution.isLongRun() ? "lower bound" : "lower bound (long run)";
    new TerminalTable(1, "", "cost", "above optimal")
        .row("optimal", cost(solution.optimal()), "")
        .row("whittle", cost(solution.whittle()), excess())
        .row(boundLabel, solution.lowerBound(), "")
        .print(out);
    if (!solution.isLongRun()) {
      out.println();
      out.println("The bound holds in the long run only: a run that starts fresh can cost less.");
    }
    if (solution.reason().isPresent()) {
      out.printf("%nThe %s.%n", solution.reason().get());
      out.println("'freshet simulate' measures how far a policy is from the bound.");
    }
    if (solution.cells().size() > 1) {
      printCells();
    }
    if (solution.cells().size() <= MAX_DETAILED_CELLS) {
      solution.cells().forEach(this::printDetails);
    }
  }

  private String excess() {
    return solution.optimal().isPresent() && solution.whittle().isPresent()
        ? NumberText.signedPercent(
            LowerBound.gap(solution.whittle().getAsDouble(), solution.optimal().getAsDouble()))
        : "";
  }

  private void printCells() {
    TerminalTable table =
        new TerminalTable(1, "cell", "sources", "optimal", "whittle", "lower bound");
    for (CellSolution cell : solution.cells().stream().limit(MAX_LIST_ITEMS).toList()) {
      double bound = cell.bound().cost();
      table.row(cell.cell(), cell.sources(), cost(cell.optimal()), cost(cell.whittle()), bound);
    }
    out.println();
    table.print(out);
    if (solution.cells().size() > MAX_LIST_ITEMS) {
      out.format(Locale.ROOT, "... and %,d more cells%n", solution.cells().size() - MAX_LIST_ITEMS);
    }
  }

  private void printDetails(CellSolution cell) {
    String place = solution.cells().size() == 1 ? "" : " in cell " + UserText.quoted(cell.cell());
    ExactCost optimal = cell.optimal();
    printConvergence("Optimal" + place, optimal);
    if (optimal != null && optimal.cycle() != null) {
      printTables(optimal.cycle());
    }
    printConvergence("Whittle" + place, cell.whittle());
  }

  private void printConvergence(String heading, @Nullable ExactCost exact) {
    if (exact == null || exact.ageCaps().isEmpty()) {
      return;
    }
    out.println();
    out.println(heading);
    List<String> caps =
        exact.ageCaps().entrySet().stream()
            .map(cap -> cap.getKey() + " " + cap.getValue())
            .toList();
    out.println("  age caps: " + list(caps, ", "));
    out.println(
        exact.change() == 0
            ? "  converged: higher caps change nothing"
            : String.format(
                Locale.ROOT,
                "  converged: the last rise of the caps changed the cost by %.1e of itself",
                exact.change()));
    CyclicSchedule cycle = exact.cycle();
    if (cycle != null) {
      List<String> polls =
          IntStream.range(0, cycle.length())
              .mapToObj(slot -> String.join("+", cycle.polledIn(slot)))
              .toList();
      out.println("  cycle of length " + cycle.length() + ": " + list(polls, ", "));
      out.println("  strong-switch-type: " + (cycle.isStrongSwitch() ? "yes" : "no"));
    }
  }

  private void printTables(CyclicSchedule cycle) {
    Optional<List<List<Integer>>> tables = CycleIndexTables.of(cycle);
    out.println(
        tables.isPresent()
            ? "  index tables that play this cycle, from age 1:"
            : "  no index tables play this cycle");
    for (int source = 0; tables.isPresent() && source < cycle.sources().size(); source++) {
      String id = UserText.printable(cycle.sources().get(source).id());
      out.println("    " + id + ": " + list(tables.get().get(source), " "));
    }
  }

  private static String list(List<?> items, String separator) {
    List<String> shown = items.stream().limit(MAX_LIST_ITEMS).map(Object::toString).toList();
    return UserText.printable(String.join(separator, shown))
        + (items.size() > shown.size() ? separator + "..." : "");
  }

  private static Object cost(OptionalDouble cost) {
    return cost.isPresent() ? cost.getAsDouble() : "not solved";
  }

  private static Object cost(@Nullable ExactCost exact) {
    return exact != null ? exact.cost() : "not solved";
  }
}
