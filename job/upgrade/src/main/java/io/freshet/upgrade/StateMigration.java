package io.freshet.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.flink.state.SavedState;
import io.freshet.flink.state.StateFolder;
import io.freshet.program.CommandLifetime;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/** Copies saved state of any release to a savepoint in the current format. */
public final class StateMigration {
  /**
   * The new job reads commands from this long before the old state was saved. That covers the
   * duration of the old checkpoint, and clock skew between its host and Kafka.
   */
  private static final Duration SAVE_TIME_MARGIN = Duration.ofMinutes(15);

  private StateMigration() {}

  /** Returns the new savepoint's path. Never changes {@code old}, and cleans up on failure. */
  public static String run(SavedState old, String location) throws IOException {
    Path target = new StateFolder(location).path();
    FileSystem files = target.getFileSystem();
    boolean existed = files.exists(target);
    if (existed && (!files.getFileStatus(target).isDir() || files.listStatus(target).length > 0)) {
      throw new BadInputException(
          UserText.quoted(location) + " is there already; name a new or empty folder");
    }
    if ((target + "/").startsWith(old.path() + "/")) {
      throw new BadInputException(
          UserText.quoted(location) + " is inside the old state; name a folder beside it");
    }
    if (!create(files, target)) {
      throw new BadInputException(
          "cannot create " + UserText.quoted(location) + "; check the path and the permissions");
    }
    try (CommandLifetime lifetime = new CommandLifetime()) {
      SavepointProcessor processor = new SavepointProcessor(lifetime);
      processor.write(old, processor.read(old), target.toString());
      writeCommandsStartTime(old, target);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      files.delete(target, true);
      if (existed) {
        files.mkdirs(target);
      }
      throw e;
    }
    return target.toString();
  }

  private static boolean create(FileSystem files, Path folder) {
    try {
      return files.mkdirs(folder);
    } catch (IOException cannotCreate) {
      return false;
    }
  }

  /**
   * Stores the time from which the new job must read the commands topic. The old job may have kept
   * running after its checkpoint, and the new one needs to know which sources it polled.
   */
  private static void writeCommandsStartTime(SavedState old, Path target) throws IOException {
    Path metadata = new Path(old.path(), "_metadata");
    long savedAtMs = metadata.getFileSystem().getFileStatus(metadata).getModificationTime();
    try (OutputStream out =
        target
            .getFileSystem()
            .create(
                new Path(target, SavedState.COMMANDS_FROM), FileSystem.WriteMode.NO_OVERWRITE)) {
      out.write((Math.max(0, savedAtMs - SAVE_TIME_MARGIN.toMillis()) + "\n").getBytes(UTF_8));
    }
  }
}
