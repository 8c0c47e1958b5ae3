package io.freshet.gateway;

import io.freshet.core.message.RawMessage;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.function.Consumer;

/** Follows a Kafka topic on a thread of its own. The client reconnects by itself. */
public final class TopicFollower implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(200);

  private final Thread thread;
  private volatile boolean closed;

  /** Takes over the reader, and closes it in the end. */
  public TopicFollower(
      TopicReader topic, Consumer<RawMessage> onMessage, Consumer<RuntimeException> onFailure) {
    thread =
        new Thread(
            () -> {
              try (topic) {
                while (!closed) {
                  topic.poll(POLL).forEach(onMessage);
                }
              } catch (RuntimeException e) {
                onFailure.accept(e);
              }
            },
            "freshet-feed");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    closed = true;
    try {
      thread.join(10 * POLL.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
