package io.freshet.cli;

import io.freshet.cli.command.BrokerCommand;
import io.freshet.cli.command.DemoCommand;
import io.freshet.cli.command.GatewayCommand;
import io.freshet.cli.command.IndexCommand;
import io.freshet.cli.command.InspectCommand;
import io.freshet.cli.command.MigrateCommand;
import io.freshet.cli.command.PaperCommand;
import io.freshet.cli.command.RecordCommand;
import io.freshet.cli.command.ReplayCommand;
import io.freshet.cli.command.RunCommand;
import io.freshet.cli.command.SimulateCommand;
import io.freshet.cli.command.SolveCommand;
import io.freshet.gateway.command.StatusCommand;
import io.freshet.program.CommandLineProgram;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the {@code freshet} command line, which lists its subcommands. */
@Command(
    name = "freshet",
    description = "Schedules a fleet's polls so that its data stays as fresh as the link allows.",
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      BrokerCommand.class,
      GatewayCommand.class,
      StatusCommand.class,
      InspectCommand.class,
      MigrateCommand.class,
      RecordCommand.class,
      ReplayCommand.class,
      SimulateCommand.class,
      SolveCommand.class,
      IndexCommand.class,
      PaperCommand.class,
      CommandLine.HelpCommand.class,
    })
public final class Freshet extends CommandLineProgram {
  Freshet() {}

  public static void main(String[] args) {
    new Freshet().runAndExit(args);
  }
}
