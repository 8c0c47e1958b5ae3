package io.freshet.cli.command;

import io.freshet.cli.output.StatePrinter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.flink.state.SavedState;
import io.freshet.program.CommandLifetime;
import io.freshet.upgrade.CellState;
import io.freshet.upgrade.SavepointProcessor;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code freshet inspect}: prints each source's age and learned link from a saved state. */
@Command(
    name = "inspect",
    description = "Show each source's age and what was learned of it, from saved state.")
public final class InspectCommand extends Subcommand implements Callable<Integer> {
  private static final int RETRIES = 3;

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
      cells = read(new SavepointProcessor(lifetime), first, RETRIES);
    }
    List<CellState> started = cells.stream().filter(cell -> !cell.shards().isEmpty()).toList();
    if (asJson) {
      StatePrinter.printJson(out(), started);
    } else {
      StatePrinter.printText(out(), started);
    }
    return 0;
  }

  /** If a running job replaces the checkpoint during the read, tries again with the newer one. */
  private List<CellState> read(SavepointProcessor processor, SavedState state, int retries)
      throws IOException {
    err().println("Reading " + UserText.printable(state.path()));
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
