package io.freshet.cli.command;

import io.freshet.analysis.solver.FleetSolution;
import io.freshet.analysis.solver.FleetSolver;
import io.freshet.cli.output.JsonTrees;
import io.freshet.cli.output.SolutionJson;
import io.freshet.cli.output.SolutionPrinter;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.program.FleetFile;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code freshet solve}: computes a fleet's optimal cost, Whittle cost and lower bound. */
@Command(
    name = "solve",
    description = "Compute a fleet's exact optimal and Whittle cost, and a lower bound.")
public final class SolveCommand extends Subcommand implements Runnable {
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
      FlagRangeCheck.check("--horizon", horizon, 1, Limits.SLOT);
    }
    if (budget != null) {
      FlagRangeCheck.check("--budget", budget, 1, Limits.BUDGET);
    }
    Fleet written = FleetFile.read(fleetFile);
    Fleet fleet = budget == null ? written : written.with(written.settings().withBudget(budget));
    FleetSolution solution =
        FleetSolver.solve(fleet, horizon == null ? FleetSolver.LONG_RUN : horizon);

    if (asJson) {
      solution.reason().ifPresent(reason -> err().println("freshet: " + reason));
      JsonTrees.print(out(), SolutionJson.of(solution));
    } else {
      new SolutionPrinter(out(), solution).print();
    }
  }
}
