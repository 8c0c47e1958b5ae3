package io.freshet.program;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.FileUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Owns what a long-running command starts, and closes it in reverse order, on Ctrl-C too. The
 * command watches {@link #isEnding()} and returns; the JVM waits for that before it exits.
 */
public final class CommandLifetime implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CommandLifetime.class);
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(40);

  private final Deque<AutoCloseable> owned = new ConcurrentLinkedDeque<>();
  private final List<Path> folders = new CopyOnWriteArrayList<>();
  private final CountDownLatch ending = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook = new Thread(this::onShutdown, "freshet-shutdown");

  public CommandLifetime() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  public <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  /** A new temporary folder, which is deleted after all else is closed. */
  public Path scratchFolder() {
    try {
      Path folder = Files.createTempDirectory("freshet-");
      folders.add(folder);
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public boolean isEnding() {
    return ending.getCount() == 0;
  }

  /** Waits for up to the given time, and returns whether the command should end. */
  public boolean awaitEnd(Duration timeout) {
    return waitFor(ending, timeout);
  }

  @Override
  public void close() {
    for (AutoCloseable resource = owned.poll(); resource != null; resource = owned.poll()) {
      try {
        resource.close();
      } catch (Exception e) {
        LOG.debug("Could not close {}", resource, e);
      }
    }
    deleteFolders();
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException exiting) {
      // The JVM is shutting down, so the hook cannot be removed. It returns by itself now.
    }
  }

  private void onShutdown() {
    ending.countDown();
    waitFor(closed, SHUTDOWN_TIMEOUT);
    deleteFolders();
  }

  private void deleteFolders() {
    folders.forEach(folder -> FileUtils.deleteQuietly(folder.toFile()));
  }

  private static boolean waitFor(CountDownLatch latch, Duration timeout) {
    try {
      return latch.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      // An interrupt asks the command to end. Its flag stays clear, so close() can still wait.
      latch.countDown();
      return true;
    }
  }
}
