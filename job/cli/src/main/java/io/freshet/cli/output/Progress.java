package io.freshet.cli.output;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * Shows long work on standard error: a bar on a terminal, and an occasional line anywhere else.
 * Work that ends within a second shows nothing.
 */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 72;

  /** Set by {@code deploy/freshet}, since Java 17 cannot tell if standard error is a terminal. */
  private static final boolean TERMINAL = Boolean.getBoolean("freshet.terminal");

  private final PrintWriter err;
  private final String task;
  private final long total;
  private long nextShownNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
  private @Nullable ProgressBar bar;

  public Progress(PrintWriter err, String task, long total) {
    this.err = err;
    this.task = task;
    this.total = Math.max(1, total);
  }

  public void update(long done) {
    if (bar != null) {
      bar.stepTo(Math.min(done, total));
      return;
    }
    long now = System.nanoTime();
    if (now - nextShownNanos < 0) {
      return;
    }
    if (TERMINAL) {
      bar =
          ProgressBar.builder()
              .setTaskName(task)
              .setInitialMax(total)
              .startsFrom(Math.min(done, total), Duration.ofSeconds(1))
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(100)
              .setConsumer(
                  new DelegatingProgressBarConsumer(line -> err.append("\r" + line).flush(), WIDTH))
              .build();
    } else {
      nextShownNanos = now + TimeUnit.SECONDS.toNanos(5);
      err.format(Locale.ROOT, "%s: %.0f%%%n", task, 100 * Math.min(1, (double) done / total))
          .flush();
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      err.append("\r\033[K").flush();
    }
  }
}
