package io.freshet.cli.command;

import io.freshet.core.text.UserText;
import io.freshet.flink.state.SavedState;
import io.freshet.upgrade.StateMigration;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code freshet migrate}: converts saved state of an earlier format into a new savepoint. */
@Command(
    name = "migrate",
    description = "Write the state of an earlier release as a savepoint of this one.")
public final class MigrateCommand extends Subcommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "OLD",
      description = "A savepoint, a checkpoint or a --state folder. It is left as it is.")
  private String old;

  @Parameters(index = "1", paramLabel = "NEW", description = "The folder to write, new or empty.")
  private String target;

  @Override
  public Integer call() throws IOException {
    SavedState state = SavedState.at(old);
    String savepoint = StateMigration.run(state, target);
    err()
        .println(
            (state.needsMigration() ? "Migrated " : "Copied, as it is of today's format: ")
                + UserText.printable(state.path()));
    err()
        .println(
            "Start from the new savepoint with 'flink run -s', or give it to 'freshet run' as"
                + " --state.");
    out().println(savepoint);
    return 0;
  }
}
