package io.freshet.kafka;

import io.freshet.core.text.Durations;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Waits at a start for a Kafka that is away or slow, and says so.
 *
 * @param terminal hears what is logged, for a user whose log goes to a file
 */
public record KafkaStartupRetry(
    Duration longest, BooleanSupplier shouldStop, Consumer<String> terminal) {
  public static final Duration USUAL = Duration.ofMinutes(5);
  public static final Duration FOR_EVER = Duration.ofDays(36_500);
  public static final KafkaStartupRetry NONE = new KafkaStartupRetry(Duration.ZERO, () -> false);

  /** For an option. */
  public static final String HELP =
      "How long to wait at the start for a Kafka that is away or slow. Default: 5m";

  private static final Logger LOG = LoggerFactory.getLogger(KafkaStartupRetry.class);
  private static final int LONGEST_TIMEOUT_MILLIS = 60_000;
  private static final long PAUSE_MILLIS = 1000;

  public KafkaStartupRetry(Duration longest, BooleanSupplier shouldStop) {
    this(longest, shouldStop, line -> {});
  }

  /** Tries a step until it works. Each attempt gives Kafka more time to answer. */
  public <T> T until(KafkaAccess kafka, Function<KafkaAccess, T> step) {
    long began = System.nanoTime();
    int timeout = KafkaAccess.FIRST_TIMEOUT_MILLIS;
    for (int attempt = 1; ; attempt++) {
      KafkaAccess patient = kafka.withTimeout(timeout);
      long pause = attempt == 1 ? 0 : PAUSE_MILLIS;
      try {
        T result =
            inBackground(
                kafka,
                () -> {
                  Thread.sleep(pause);
                  return step.apply(patient);
                });
        if (attempt > 1) {
          LOG.info("{} answers now", kafka);
        }
        return result;
      } catch (KafkaFailure failure) {
        Duration left = longest.minusNanos(System.nanoTime() - began);
        if (!failure.mayPass() || left.toMillis() <= PAUSE_MILLIS) {
          throw failure;
        }
        if (Integer.bitCount(attempt) == 1) {
          String line =
              "Waiting for Kafka %s (--kafka-wait): %s"
                  .formatted(
                      longest.equals(FOR_EVER)
                          ? "for as long as it takes"
                          : "for up to " + Durations.rounded(left.toMillis() / 1e3),
                      failure.getMessage());
          LOG.warn("{}", line);
          terminal.accept(line);
        }
        timeout = (int) Math.min(left.toMillis(), Math.min(2 * timeout, LONGEST_TIMEOUT_MILLIS));
      }
    }
  }

  /** On a thread of its own, so that Ctrl-C need not wait for Kafka's timeouts. */
  private <T> T inBackground(KafkaAccess kafka, Callable<T> step) {
    FutureTask<T> task = new FutureTask<>(step);
    Thread thread = new Thread(task, "freshet-kafka-wait");
    thread.setDaemon(true);
    thread.start();
    try {
      do {
        try {
          return task.get(100, TimeUnit.MILLISECONDS);
        } catch (TimeoutException notYet) {
          // Time to see whether the user has had enough.
        }
      } while (!shouldStop.getAsBoolean());
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException
              || !(e.getCause() instanceof RuntimeException own)
          ? KafkaFailure.of(kafka, e)
          : own;
    } catch (InterruptedException asked) {
      // Interrupting a command's thread asks it to end.
    }
    task.cancel(true);
    throw new KafkaFailure("stopped while waiting for " + kafka);
  }
}
