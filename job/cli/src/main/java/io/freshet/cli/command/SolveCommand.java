package io.freshet.cli.command;

import io.freshet.analysis.solver.FleetSolution;
import io.freshet.analysis.solver.FleetSolver;
import io.freshet.cli.output.SolutionJson;
import io.freshet.cli.output.SolutionText;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.text.FlagRange;
import io.freshet.program.FleetFile;
import io.freshet.program.JsonPrinter;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code freshet solve}. */
@Command(
    name = "solve",
    description = "Compute a fleet's exact optimal and Whittle cost, and a lower bound.")
public final class SolveCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FLEET", description = "The fleet file.")
  private Path fleetFile;

  @Option(
      names = "--horizon",
      paramLabel = "T",
      description = "Average over the first T slots, from age 1. Default: the long run.")
  private @Nullable Long horizon;

  @Option(
      names = "--budget",
      paramLabel = "M",
      description = "Polls a slot in each cell. Default: the fleet file's.")
  private @Nullable Integer budget;

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Override
  public void run() {
    if (horizon != null) {
      FlagRange.check("--horizon", horizon, 1, Limits.SLOT);
    }
    if (budget != null) {
      FlagRange.check("--budget", budget, 1, Limits.BUDGET);
    }
    Fleet written = FleetFile.read(fleetFile);
    Fleet fleet = budget == null ? written : written.with(written.settings().withBudget(budget));
    FleetSolution solution =
        FleetSolver.solve(fleet, horizon == null ? FleetSolver.LONG_RUN : horizon);
    PrintWriter out = spec.commandLine().getOut();
    if (asJson) {
      solution
          .reason()
          .ifPresent(reason -> spec.commandLine().getErr().println("freshet: " + reason));
      JsonPrinter.print(out, json -> SolutionJson.write(json, solution));
    } else {
      new SolutionText(out, solution).print();
    }
  }
}
