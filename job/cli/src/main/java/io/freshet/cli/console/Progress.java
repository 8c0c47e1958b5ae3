package io.freshet.cli.console;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/**
 * Shows long work on standard error: a bar on a terminal, and an occasional line anywhere else.
 * Work that ends within a second shows nothing.
 */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 30;

  /** The launcher sets it, since Java 17 cannot tell whether standard error is a terminal. */
  private static final boolean TERMINAL = Boolean.getBoolean("freshet.terminal");

  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(TERMINAL ? 100 : 5000);

  private final PrintWriter err;
  private final String task;
  private final long total;
  private long nextShown = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
  private boolean drawn;

  public Progress(PrintWriter err, String task, long total) {
    this.err = err;
    this.task = task;
    this.total = Math.max(1, total);
  }

  public void update(long done) {
    long now = System.nanoTime();
    if (now - nextShown < 0) {
      return;
    }
    nextShown = now + PAUSE;
    double share = Math.min(1, (double) done / total);
    if (TERMINAL) {
      int filled = (int) (share * WIDTH);
      err.format(
              Locale.ROOT,
              "\r%s [%s%s] %3.0f%%",
              task,
              "#".repeat(filled),
              " ".repeat(WIDTH - filled),
              100 * share)
          .flush();
      drawn = true;
    } else {
      err.format(Locale.ROOT, "%s: %.0f%%%n", task, 100 * share).flush();
    }
  }

  @Override
  public void close() {
    if (drawn) {
      err.print("\r\033[K");
      err.flush();
    }
  }
}
