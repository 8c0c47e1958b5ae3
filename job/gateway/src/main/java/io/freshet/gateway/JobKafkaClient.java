package io.freshet.gateway;

import io.freshet.core.message.Command;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends ticks and receipts to the job and reads its commands, for simulated fleets and tools. */
public final class JobKafkaClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JobKafkaClient.class);

  private final TopicReader commands;
  private final KafkaOutbox outbox;

  public JobKafkaClient(KafkaAccess kafka) {
    this(kafka, "");
  }

  /** Connects to topics that exist. Commands from before this moment are never read. */
  public JobKafkaClient(KafkaAccess kafka, String gatewayId) {
    this.commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
    this.outbox = KafkaOutbox.blocking(kafka, gatewayId);
  }

  public void send(InputMessage message) {
    outbox.send(message);
  }

  /** Waits up to the timeout for commands of any cell. The caller must skip repeated ones. */
  public List<Command> poll(Duration timeout) {
    outbox.throwIfFailed();
    List<Command> received = new ArrayList<>();
    for (RawMessage message : commands.poll(timeout)) {
      try {
        received.add(MessageReader.command(message.value()));
      } catch (BadInputException e) {
        logSkipped(message, e);
      }
    }
    return received;
  }

  static void logSkipped(RawMessage message, BadInputException why) {
    MessageOrigin origin = message.origin();
    LOG.warn("Skipped offset {} of {}: {}", origin.offset(), origin.topic(), why.reason());
  }

  /** Waits until Kafka has all that was sent. */
  public void flush() {
    outbox.flush();
  }

  @Override
  public void close() {
    outbox.close();
    commands.close();
  }
}
