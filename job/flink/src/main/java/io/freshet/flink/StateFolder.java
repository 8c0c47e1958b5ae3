package io.freshet.flink;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * A folder of checkpoints, on any file system that Flink can reach: {@code JOB/chk-N/_metadata}.
 */
final class StateFolder {
  private final Path folder;

  StateFolder(String location) {
    boolean isUri = location.matches("[a-zA-Z][a-zA-Z0-9+.-]+:/.*");
    this.folder =
        isUri ? new Path(location) : Path.fromLocalFile(new File(location).getAbsoluteFile());
  }

  String location() {
    return folder.toString();
  }

  /** The complete checkpoint that was written last. */
  Optional<String> newestCheckpoint() {
    try {
      FileSystem files = folder.getFileSystem();
      List<FileStatus> complete = new ArrayList<>();
      for (Path job : subfolders(files, folder)) {
        for (Path checkpoint : subfolders(files, job)) {
          Path metadata = new Path(checkpoint, "_metadata");
          if (checkpoint.getName().matches("chk-\\d{1,18}") && files.exists(metadata)) {
            complete.add(files.getFileStatus(metadata));
          }
        }
      }
      // Numbers go on from run to run, and unlike file times they survive a copy of the folder.
      return complete.stream()
          .max(
              Comparator.comparingLong(
                      (FileStatus file) ->
                          Long.parseLong(file.getPath().getParent().getName().substring(4)))
                  .thenComparingLong(FileStatus::getModificationTime))
          .map(file -> file.getPath().getParent().toString());
    } catch (IOException e) {
      throw new BadInputException(
          "--state: cannot read " + UserText.quoted(location()) + ": " + e.getMessage(), e);
    }
  }

  private static List<Path> subfolders(FileSystem files, Path parent) throws IOException {
    FileStatus[] children = files.exists(parent) ? files.listStatus(parent) : null;
    return children == null
        ? List.of()
        : Arrays.stream(children).filter(FileStatus::isDir).map(FileStatus::getPath).toList();
  }
}
