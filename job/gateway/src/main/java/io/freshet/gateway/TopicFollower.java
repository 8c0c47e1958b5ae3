package io.freshet.gateway;

import io.freshet.core.message.RawMessage;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.function.Consumer;

/** Follows a Kafka topic on a thread of its own. The client reconnects by itself. */
final class TopicFollower implements AutoCloseable {
  private static final Duration POLL_TIMEOUT = Duration.ofMillis(200);

  private final Thread thread;
  private volatile boolean closed;

  /** Starts the thread, which owns the reader from now on and closes it. */
  TopicFollower(
      TopicReader topic, Consumer<RawMessage> onMessage, Consumer<RuntimeException> onFailure) {
    Runnable follow =
        () -> {
          try (topic) {
            while (!closed) {
              topic.poll(POLL_TIMEOUT).forEach(onMessage);
            }
          } catch (RuntimeException e) {
            onFailure.accept(e);
          }
        };
    thread = new Thread(follow, "freshet-topic-follower");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    closed = true;
    try {
      thread.join(10 * POLL_TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
