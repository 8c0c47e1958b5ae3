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
   * The name of a file in a migrated savepoint, which has no offsets for the commands topic. The
   * file holds the Kafka timestamp (epoch ms) from which the job must read that topic.
   */
  public static final String COMMANDS_FROM = "commands-from";

  private static final Logger LOG = LoggerFactory.getLogger(SavedState.class);

  /** Opens a savepoint, a checkpoint, its {@code _metadata} file, or a {@code --state} folder. */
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

  /** Whether this state has an earlier format, and needs {@code freshet migrate} before use. */
  public boolean needsMigration() {
    return !metadata.operatorUids().contains(Topology.SHARDS_UID);
  }

  /** When to start reading commands after a migration (epoch ms); else {@code Long.MAX_VALUE}. */
  public static long commandsFrom(String path) {
    Path file = new Path(path.replaceFirst("/_metadata$", ""), COMMANDS_FROM);
    try (InputStream in = file.getFileSystem().open(file)) {
      return Long.parseLong(new String(in.readAllBytes(), UTF_8).strip());
    } catch (IOException | NumberFormatException notMigrated) {
      return Long.MAX_VALUE;
    }
  }

  /** Throws if the state needs migrating. Flink's own error would only give an operator's hash. */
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
