package io.freshet.flink.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The file {@code runs} in a {@link StateFolder}, which lists the jobs that have saved state there,
 * the latest last. Nothing else shows which is the latest, since checkpoint numbers go back with a
 * rollback, and file times change with a copy. Flink deletes the checkpoints of a job that is
 * stopped with a savepoint, so that job's line names the savepoint.
 */
public final class JobRunLog implements AutoCloseable {
  static final String FILE = "runs";

  private static final Logger LOG = LoggerFactory.getLogger(JobRunLog.class);

  /** A job's id, and the savepoint that it was stopped with, if any. */
  record Run(String job, String savepoint) {}

  private final StateFolder folder;
  private final String job;

  /** Writes the file off the task's thread, since an object store may take longer than a slot. */
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "freshet-run-log"));

  private boolean stopping;
  private boolean hasWritten;
  private long overtaken;

  public JobRunLog(String location, String job) {
    this.folder = new StateFolder(location);
    this.job = job;
  }

  static List<Run> read(Path folder) throws IOException {
    Path file = new Path(folder, FILE);
    if (!folder.getFileSystem().exists(file)) {
      return List.of();
    }
    try (InputStream in = folder.getFileSystem().open(file)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isBlank())
          .map(line -> line.split(" ", 2))
          .map(parts -> new Run(parts[0], parts.length > 1 ? parts[1] : ""))
          .toList();
    }
  }

  public void onCheckpoint() {
    if (!stopping) {
      writer.execute(() -> note(""));
    }
  }

  /** Records the final savepoint. It waits for the write, since the job ends soon after. */
  public void onStop(String savepoint) {
    stopping = true;
    CompletableFuture.runAsync(() -> note(savepoint), writer).join();
  }

  private void note(String savepoint) {
    try {
      List<Run> runs = read(folder.path());
      Run own = new Run(job, savepoint);
      Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
      if (hasWritten && last != null && !last.job.equals(job) && Long.bitCount(++overtaken) == 1) {
        LOG.error(
            "Another job ({}) keeps its checkpoints in {} too, so either may delete or resume from"
                + " the other's. Stop one, or give each a --state of its own",
            UserText.printable(last.job),
            UserText.quoted(folder.path().toString()));
      }
      if (!own.equals(last)) {
        write(runs, own);
      }
      hasWritten = true;
    } catch (IOException e) {
      LOG.warn(
          "Cannot note this run in {}: {}",
          UserText.quoted(folder.path() + "/" + FILE),
          e.toString());
    }
  }

  /**
   * Rewrites the file with every job that still has a folder. Jobs that it did not list yet go
   * after the others.
   */
  private void write(List<Run> before, Run own) throws IOException {
    List<String> order = before.stream().map(Run::job).toList();
    String others =
        folder.subfolders(folder.path()).stream()
            .sorted(
                Comparator.comparingInt(
                        (FileStatus sub) ->
                            order.contains(sub.getPath().getName())
                                ? order.indexOf(sub.getPath().getName())
                                : order.size())
                    .thenComparingLong(FileStatus::getModificationTime))
            .map(sub -> sub.getPath().getName())
            .filter(name -> !name.equals(job) && !name.contains(" "))
            .map(name -> name + "\n")
            .collect(Collectors.joining());
    try (OutputStream out =
        folder
            .path()
            .getFileSystem()
            .create(new Path(folder.path(), FILE), FileSystem.WriteMode.OVERWRITE)) {
      out.write((others + (job + " " + own.savepoint).strip() + "\n").getBytes(UTF_8));
    }
  }

  @Override
  public void close() {
    writer.shutdown();
    try {
      if (!writer.awaitTermination(5, TimeUnit.SECONDS)) {
        writer.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
