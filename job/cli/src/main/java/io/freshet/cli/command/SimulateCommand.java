package io.freshet.cli.command;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.program.FleetFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code freshet simulate}: compares policies and budgets on simulated independent links. */
@Command(
    name = "simulate",
    description =
        "Compare policies and budgets on independent links that deliver with each source's p.")
public final class SimulateCommand extends Subcommand implements Callable<Integer> {
  private static final int MAX_RUNS = 1_000_000;

  @Parameters(paramLabel = "FLEET", description = "The fleet file.")
  private Path fleetFile;

  @Option(
      names = "--slots",
      paramLabel = "N",
      defaultValue = "10000",
      description = "The length of a run. Default: ${DEFAULT-VALUE}.")
  private long slots;

  @Option(
      names = "--runs",
      paramLabel = "R",
      defaultValue = "1",
      description =
          "Independent runs; two or more give confidence intervals. Default: ${DEFAULT-VALUE}.")
  private int runs;

  @Mixin private ComparisonOptions options;
  @Mixin private OutputOptions output;

  @Override
  public Integer call() throws IOException {
    options.check();
    output.check(fleetFile);
    FlagRangeCheck.check("--slots", slots, 1, Limits.SLOT);
    FlagRangeCheck.check("--runs", runs, 1, MAX_RUNS);
    Fleet fleet = FleetFile.read(fleetFile);
    new ComparisonWorkflow(this, options, output)
        .run(fleetFile, new Scenario(fleet, null, slots, options.delay(), runs, options.seed()));
    return 0;
  }
}
