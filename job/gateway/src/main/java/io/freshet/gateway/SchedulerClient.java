package io.freshet.gateway;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A gateway's connection to the job: it publishes the inputs, and hears the commands. */
public final class SchedulerClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SchedulerClient.class);

  private final KafkaAccess kafka;
  private final String gateway;
  private final TopicReader commands;
  private final KafkaProducer<byte[], byte[]> producer;
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  /** Connects to topics that exist. Commands from before this moment are never heard. */
  public SchedulerClient(KafkaAccess kafka) {
    this(kafka, "");
  }

  /** The same, with the name of a gateway for its ticks. */
  public SchedulerClient(KafkaAccess kafka, String gateway) {
    this.gateway = gateway;
    this.kafka = kafka;
    this.commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
    this.producer = kafka.patientProducer();
  }

  public void send(Tick tick) {
    send(Topic.TICKS, tick.cell(), MessageWriter.write(tick, gateway));
  }

  public void send(Receipt receipt) {
    send(Topic.RECEIPTS, receipt.cell(), MessageWriter.write(receipt));
  }

  public void send(SourceChange change) {
    send(Topic.SOURCES, change.cell(), MessageWriter.write(change));
  }

  /** The next commands of any cell, or none within the time. Repeats are the caller's to skip. */
  public List<Command> poll(Duration timeout) {
    throwIfFailed();
    List<Command> heard = new ArrayList<>();
    for (RawMessage message : commands.poll(timeout)) {
      try {
        heard.add(MessageReader.command(message.value()));
      } catch (BadInputException e) {
        LOG.warn(
            "Skipped offset {} of {}: {}",
            message.origin().offset(),
            message.origin().topic(),
            e.reason());
      }
    }
    return heard;
  }

  /** Waits until Kafka has all that was sent. */
  public void flush() {
    producer.flush();
    throwIfFailed();
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
    commands.close();
  }

  // The callback keeps the outcome that the future would give.
  @SuppressWarnings("FutureReturnValueIgnored")
  private void send(Topic topic, String cell, byte[] message) {
    producer.send(
        kafka.record(topic, cell, message), (sent, error) -> failure.compareAndSet(null, error));
  }

  private void throwIfFailed() {
    Exception error = failure.get();
    if (error != null) {
      throw KafkaFailure.of(kafka, error);
    }
  }
}
