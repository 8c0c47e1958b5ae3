package io.freshet.cli.command;

import io.freshet.cli.output.StatePrinter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.flink.state.SavedState;
import io.freshet.program.CommandLifetime;
import io.freshet.upgrade.CellState;
import io.freshet.upgrade.StateProcessor;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code freshet inspect}. */
@Command(
    name = "inspect",
    description = "Show each source's age and what was learned of it, from saved state.")
public final class InspectCommand implements Callable<Integer> {
  private static final int RETRIES = 3;

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "STATE",
      description = "A savepoint, a checkpoint or a --state folder, of any release.")
  private String location;

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Override
  public Integer call() throws IOException {
    SavedState first = SavedState.at(location);
    List<CellState> cells;
    try (CommandLifetime lifetime = new CommandLifetime()) {
      cells = read(new StateProcessor(lifetime), first, RETRIES);
    }
    List<CellState> started = cells.stream().filter(cell -> !cell.shards().isEmpty()).toList();
    if (asJson) {
      StatePrinter.printJson(spec.commandLine().getOut(), started);
    } else {
      StatePrinter.printText(spec.commandLine().getOut(), started);
    }
    return 0;
  }

  /** A running job deletes its checkpoint as soon as it has a newer one, which is then read. */
  private List<CellState> read(StateProcessor processor, SavedState state, int retries)
      throws IOException {
    spec.commandLine().getErr().println("Reading " + UserText.printable(state.path()));
    try {
      return processor.read(state);
    } catch (BadInputException e) {
      SavedState newest = SavedState.at(location);
      if (retries == 0 || newest.path().equals(state.path())) {
        throw e;
      }
      return read(processor, newest, retries - 1);
    }
  }
}
