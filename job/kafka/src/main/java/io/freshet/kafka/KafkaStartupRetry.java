package io.freshet.kafka;

import io.freshet.core.text.Durations;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Retries a startup step while Kafka is unreachable or slow, and logs that it is waiting.
 *
 * @param terminal also gets the warnings, for a user whose log goes to a file
 */
public record KafkaStartupRetry(
    Duration longest, BooleanSupplier shouldStop, Consumer<String> terminal) {
  public static final Duration USUAL = Duration.ofMinutes(5);
  public static final Duration FOR_EVER = Duration.ofDays(36_500);
  public static final KafkaStartupRetry NONE = new KafkaStartupRetry(Duration.ZERO, () -> false);

  /** The help text of {@code --kafka-wait}. */
  public static final String HELP =
      "How long to wait at the start for a Kafka that is away or slow. Default: 5m";

  private static final Logger LOG = LoggerFactory.getLogger(KafkaStartupRetry.class);
  private static final int MAX_TIMEOUT_MILLIS = 60_000;
  private static final long PAUSE_MILLIS = 1000;

  public KafkaStartupRetry(Duration longest, BooleanSupplier shouldStop) {
    this(longest, shouldStop, line -> {});
  }

  /** Tries a step until it works. Each attempt gives Kafka more time to answer. */
  public <T> T until(KafkaAccess kafka, Function<KafkaAccess, T> step) {
    long startNanos = System.nanoTime();
    int timeoutMillis = KafkaAccess.FIRST_TIMEOUT_MILLIS;
    for (int attempt = 1; ; attempt++) {
      KafkaAccess access = kafka.withTimeout(timeoutMillis);

      try {
        T result = inBackground(kafka, attempt == 1 ? 0 : PAUSE_MILLIS, () -> step.apply(access));
        if (attempt > 1) {
          LOG.info("{} answers now", kafka);
        }
        return result;
      } catch (KafkaFailure failure) {
        Duration left = longest.minusNanos(System.nanoTime() - startNanos);
        if (!failure.isRetriable() || left.toMillis() <= PAUSE_MILLIS) {
          throw failure;
        }
        if (Integer.bitCount(attempt) == 1) {
          String howLong =
              longest.equals(FOR_EVER)
                  ? "as long as it takes"
                  : "up to " + Durations.rounded(left.toMillis() / 1e3);
          String line =
              "Waiting for Kafka for " + howLong + " (--kafka-wait): " + failure.getMessage();
          LOG.warn("{}", line);
          terminal.accept(line);
        }
        timeoutMillis =
            (int) Math.min(left.toMillis(), Math.min(2 * timeoutMillis, MAX_TIMEOUT_MILLIS));
      }
    }
  }

  /** Runs a step on another thread, so that Ctrl-C need not wait for Kafka's timeouts. */
  private <T> T inBackground(KafkaAccess kafka, long delayMillis, Supplier<T> step) {
    FutureTask<T> task =
        new FutureTask<>(
            () -> {
              Thread.sleep(delayMillis);
              return step.get();
            });
    Thread thread = new Thread(task, "freshet-kafka-wait");
    thread.setDaemon(true);
    thread.start();
    try {
      do {
        try {
          return task.get(100, TimeUnit.MILLISECONDS);
        } catch (TimeoutException notYet) {
          // The step is still running. The loop checks whether to stop waiting for it.
        }
      } while (!shouldStop.getAsBoolean());
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException own && !(own instanceof KafkaException)) {
        throw own;
      }
      throw KafkaFailure.of(kafka, e);
    } catch (InterruptedException asked) {
      // An interrupt asks the program to stop, so the step is cancelled below.
    }
    task.cancel(true);
    throw new KafkaFailure("stopped while waiting for " + kafka);
  }
}
