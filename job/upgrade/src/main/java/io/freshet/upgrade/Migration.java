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

/** Writes saved state of any release as a savepoint of today's. It only ever reads the old. */
public final class Migration {
  /** Allows for the time that the old checkpoint took, and for clocks that differ. */
  private static final Duration MARGIN = Duration.ofMinutes(15);

  private Migration() {}

  /** Writes a whole savepoint or nothing, and returns its path. */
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
      StateProcessor processor = new StateProcessor(lifetime);
      processor.write(old, processor.read(old), target.toString());
      noteWhenItWasSaved(old, target);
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
    } catch (IOException inTheWay) {
      return false;
    }
  }

  /** The old job may have run on. The new one must then learn from the commands that it gave. */
  private static void noteWhenItWasSaved(SavedState old, Path target) throws IOException {
    Path metadata = new Path(old.path(), "_metadata");
    long saved = metadata.getFileSystem().getFileStatus(metadata).getModificationTime();
    try (OutputStream out =
        target
            .getFileSystem()
            .create(
                new Path(target, SavedState.COMMANDS_FROM), FileSystem.WriteMode.NO_OVERWRITE)) {
      out.write((Math.max(0, saved - MARGIN.toMillis()) + "\n").getBytes(UTF_8));
    }
  }
}
