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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code solve} prints for people. Long lists are cut short; {@code --json} has them whole.
 */
public final class SolutionText {
  private static final int LISTED = 40;
  private static final int DETAILED_CELLS = 3;

  private final PrintWriter out;
  private final FleetSolution solution;

  public SolutionText(PrintWriter out, FleetSolution solution) {
    this.out = out;
    this.solution = solution;
  }

  public void print() {
    String span =
        solution.isLongRun()
            ? "in the long run"
            : String.format(Locale.ROOT, "over %,d slots from age 1", solution.horizon());
    out.println(
        "Mean cost a slot "
            + span
            + ", with budget "
            + solution.budget()
            + ", on independent links");
    out.println();
    new TerminalTable(1, "", "cost", "above optimal")
        .row("optimal", cost(solution.optimal()), "")
        .row("whittle", cost(solution.whittle()), excess())
        .row(
            solution.isLongRun() ? "lower bound" : "lower bound (long run)",
            solution.lowerBound(),
            "")
        .print(out);
    if (!solution.isLongRun()) {
      out.println();
      out.println("The bound holds in the long run only: a run that starts fresh can cost less.");
    }
    solution
        .reason()
        .ifPresent(
            reason ->
                out.format(
                    "%nThe %s.%n'freshet simulate' measures how far a policy is from the bound.%n",
                    reason));
    if (solution.cells().size() > 1) {
      printCells();
    }
    if (solution.cells().size() <= DETAILED_CELLS) {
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
    solution.cells().stream()
        .limit(LISTED)
        .forEach(
            cell ->
                table.row(
                    cell.cell(),
                    cell.sources(),
                    cost(cell.optimal()),
                    cost(cell.whittle()),
                    cell.bound().cost()));
    out.println();
    table.print(out);
    if (solution.cells().size() > LISTED) {
      out.format(Locale.ROOT, "... and %,d more cells%n", solution.cells().size() - LISTED);
    }
  }

  private void printDetails(CellSolution cell) {
    String place = solution.cells().size() == 1 ? "" : " in cell " + UserText.quoted(cell.cell());
    ExactCost optimal = cell.optimal();
    printEvidence("Optimal" + place, optimal);
    if (optimal != null && optimal.cycle() != null) {
      printTables(optimal.cycle());
    }
    printEvidence("Whittle" + place, cell.whittle());
  }

  private void printEvidence(String heading, @Nullable ExactCost exact) {
    if (exact == null || exact.ageCaps().isEmpty()) {
      return;
    }
    out.println();
    out.println(heading);
    out.println(
        "  age caps: "
            + list(
                exact.ageCaps().entrySet().stream()
                    .map(cap -> cap.getKey() + " " + cap.getValue())
                    .toList(),
                ", "));
    out.println(
        exact.change() == 0
            ? "  converged: higher caps change nothing"
            : String.format(
                Locale.ROOT,
                "  converged: the last rise of the caps changed the cost by %.1e of itself",
                exact.change()));
    CyclicSchedule cycle = exact.cycle();
    if (cycle != null) {
      out.println(
          "  cycle of length "
              + cycle.length()
              + ": "
              + list(
                  IntStream.range(0, cycle.length())
                      .mapToObj(slot -> String.join("+", cycle.polledIn(slot)))
                      .toList(),
                  ", "));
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
      out.println(
          "    "
              + UserText.printable(cycle.sources().get(source).id())
              + ": "
              + list(tables.get().get(source), " "));
    }
  }

  private static String list(List<?> items, String separator) {
    return UserText.printable(
            items.stream()
                .limit(LISTED)
                .map(Object::toString)
                .collect(Collectors.joining(separator)))
        + (items.size() > LISTED ? separator + "..." : "");
  }

  private static Object cost(OptionalDouble cost) {
    return cost.isPresent() ? cost.getAsDouble() : "not solved";
  }

  private static Object cost(@Nullable ExactCost exact) {
    return cost(exact == null ? OptionalDouble.empty() : OptionalDouble.of(exact.cost()));
  }
}
