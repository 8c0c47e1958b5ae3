package io.freshet.flink.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.flink.Topology;
import io.freshet.flink.internals.FlinkInternals;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.apache.flink.core.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A savepoint or a complete checkpoint of the job, of any release. */
public record SavedState(String path, FlinkInternals.Metadata metadata) {
  /**
   * A migrated savepoint has no position in the commands topic. This file in it gives the timestamp
   * from which the commands of later slots are to be found.
   */
  public static final String COMMANDS_FROM = "commands-from";

  private static final Logger LOG = LoggerFactory.getLogger(SavedState.class);

  /** Opens a savepoint, a checkpoint, the {@code _metadata} of either, or a {@code --state}. */
  public static SavedState at(String location) {
    StateFolder given = new StateFolder(location);
    String place = UserText.quoted(location);
    Optional<String> found =
        given.path().getName().equals("_metadata")
            ? Optional.of(given.path().getParent().toString())
            : given.newest();
    if (found.isEmpty()) {
      throw new BadInputException(
          place
              + " holds no saved state; name a savepoint, a checkpoint (chk-N), or the folder that"
              + " was given as --state");
    }
    String path = found.get();
    SavedState state;
    try {
      state = new SavedState(path, FlinkInternals.readMetadata(path));
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          "cannot read "
              + UserText.quoted(path + "/_metadata")
              + "; it is damaged, cut short or not readable by this user, so use another savepoint"
              + " or checkpoint",
          e);
    }
    if (!state.metadata.operatorUids().contains(Topology.SEQUENCER_UID)) {
      throw new BadInputException(
          place + " is the state of another Flink job; name one of Freshet's");
    }
    return state;
  }

  /** Whether the job can start from it only after a migration. */
  public boolean needsMigration() {
    return !metadata.operatorUids().contains(Topology.SHARDS_UID);
  }

  /**
   * The timestamp in {@link #COMMANDS_FROM}. Without that file, a timestamp later than any command.
   */
  public static long commandsFrom(String path) {
    Path file = new Path(path.replaceFirst("/_metadata$", ""), COMMANDS_FROM);
    try (InputStream in = file.getFileSystem().open(file)) {
      return Long.parseLong(new String(in.readAllBytes(), UTF_8).strip());
    } catch (IOException | NumberFormatException notMigrated) {
      return Long.MAX_VALUE;
    }
  }

  /**
   * Tells the user to migrate old state. Flink's own error would only give the hash of an operator.
   */
  public static void refuseEarlierFormat(String path) {
    try {
      if (!new SavedState(path, FlinkInternals.readMetadata(path)).needsMigration()) {
        return;
      }
    } catch (IOException e) {
      // The path may exist only on the cluster.
      LOG.warn(
          "Cannot check the format of {} from here. If an earlier release wrote it, Flink will"
              + " refuse it; convert it with 'freshet migrate'",
          UserText.quoted(path));
      return;
    }
    throw new BadInputException(
        "the state in "
            + UserText.quoted(path)
            + " is of an earlier format; convert it with 'freshet migrate "
            + UserText.printable(path)
            + " NEW', and start from NEW as a savepoint");
  }
}
