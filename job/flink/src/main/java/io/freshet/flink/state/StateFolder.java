package io.freshet.flink.state;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * A folder of checkpoints, on any file system that Flink can reach: {@code JOB/chk-N/_metadata}. It
 * may also begin as a savepoint, such as one that {@code migrate} wrote.
 */
public final class StateFolder {
  private static final Pattern CHECKPOINT = Pattern.compile("chk-\\d{1,18}");
  private static final String METADATA = "_metadata";
  private static final int LISTINGS = 5;

  /** A complete checkpoint. {@code run} is its job's position in the list of jobs, oldest first. */
  private record Checkpoint(String path, int run, long time, long number) {}

  private final Path folder;

  public StateFolder(String location) {
    boolean isUri = location.matches("[a-zA-Z][a-zA-Z0-9+.-]+:/.*");
    // Going through a string drops the slash that ends the URI of an existing folder.
    this.folder =
        new Path(
            isUri ? location : Path.fromLocalFile(new File(location).getAbsoluteFile()).toString());
  }

  public Path path() {
    return folder;
  }

  /** Flink settings to checkpoint here, and to resume from here unless a savepoint is given. */
  public Configuration settingsToAdd(ReadableConfig given) {
    Configuration settings =
        new Configuration().set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, folder.toString());
    if (given.getOptional(StateRecoveryOptions.SAVEPOINT_PATH).isEmpty()) {
      newest()
          .ifPresent(
              path -> {
                settings.set(StateRecoveryOptions.SAVEPOINT_PATH, path);
                // Flink deletes a claimed checkpoint once a newer one replaces it, so never let it
                // claim the whole folder or a savepoint.
                if (!path.equals(folder.toString())
                    && CHECKPOINT.matcher(new Path(path).getName()).matches()) {
                  settings.set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.CLAIM);
                }
              });
    }
    return settings;
  }

  /**
   * The path of the state that was saved last: the newest checkpoint of the latest job, or the
   * savepoint that stopped that job, or else the folder itself if it is a savepoint or checkpoint.
   */
  public Optional<String> newest() {
    try {
      FileSystem files = folder.getFileSystem();
      List<JobRunLog.Run> runs = JobRunLog.read(folder);
      List<String> order = runs.stream().map(JobRunLog.Run::job).toList();
      // A job missing from the "runs" file counts as newer than those in it. Checkpoints may also
      // lie directly in this folder, if the user named a single job's folder.
      List<Checkpoint> complete = checkpointsIn(folder, runs.isEmpty() ? 0 : -1);
      for (FileStatus job : subfolders(folder)) {
        int place = order.indexOf(job.getPath().getName());
        complete.addAll(checkpointsIn(job.getPath(), place < 0 ? order.size() : place));
      }
      Optional<Checkpoint> newest =
          complete.stream()
              .max(
                  Comparator.comparingInt(Checkpoint::run)
                      .thenComparingLong(Checkpoint::time)
                      .thenComparingLong(Checkpoint::number));
      int latestRun = newest.map(Checkpoint::run).orElse(-2);
      String savepoint =
          runs.isEmpty() || latestRun == order.size() ? "" : runs.get(runs.size() - 1).savepoint();
      if (!savepoint.isEmpty()
          && new Path(savepoint).getFileSystem().exists(new Path(savepoint, METADATA))) {
        return Optional.of(savepoint);
      }
      if (!savepoint.isEmpty() && latestRun < order.size() - 1) {
        throw new BadInputException(
            "the last run in %s was stopped with the savepoint %s, which cannot be found from here; name it as the savepoint to start from, or delete the file '%s' there to go back to %s"
                .formatted(
                    UserText.quoted(folder.toString()),
                    UserText.quoted(savepoint),
                    JobRunLog.FILE,
                    complete.isEmpty()
                        ? "no state at all"
                        : "the checkpoint of an earlier run that was written last"));
      }
      return newest.isEmpty() && files.exists(new Path(folder, METADATA))
          ? Optional.of(folder.toString())
          : newest.map(Checkpoint::path);
    } catch (IOException e) {
      throw new BadInputException(
          "cannot read the state in " + UserText.quoted(folder.toString()) + ": " + e.getMessage(),
          e);
    }
  }

  /** Says what a job with these settings starts from. */
  public static String describeStart(ReadableConfig settings) {
    return settings
        .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
        .map(path -> "Resuming from " + UserText.printable(path) + savedAt(path))
        .orElse("There is no saved state to resume from, so the job starts afresh");
  }

  private static String savedAt(String path) {
    try {
      Path metadata = new Path(path.replaceFirst("/_metadata$", ""), METADATA);
      return ", saved at "
          + Instant.ofEpochSecond(
              metadata.getFileSystem().getFileStatus(metadata).getModificationTime() / 1000);
    } catch (IOException onlyOnTheCluster) {
      return "";
    }
  }

  private List<Checkpoint> checkpointsIn(Path job, int run) throws IOException {
    List<Checkpoint> complete = new ArrayList<>();
    for (FileStatus checkpoint : subfolders(job)) {
      Path path = checkpoint.getPath();
      try {
        if (CHECKPOINT.matcher(path.getName()).matches()) {
          long time =
              folder.getFileSystem().getFileStatus(new Path(path, METADATA)).getModificationTime();
          complete.add(
              new Checkpoint(
                  path.toString(), run, time, Long.parseLong(path.getName().substring(4))));
        }
      } catch (FileNotFoundException incomplete) {
        // The checkpoint is still being written, or has just been replaced by a newer one.
      }
    }
    return complete;
  }

  List<FileStatus> subfolders(Path parent) throws IOException {
    FileSystem files = folder.getFileSystem();
    for (int attempt = 1; ; attempt++) {
      try {
        FileStatus[] children = files.exists(parent) ? files.listStatus(parent) : null;
        return children == null
            ? List.of()
            : Arrays.stream(children).filter(FileStatus::isDir).toList();
      } catch (FileNotFoundException replaced) {
        // Flink fails the whole listing if a running job deletes a checkpoint meanwhile.
        if (attempt == LISTINGS) {
          throw replaced;
        }
      }
    }
  }
}
