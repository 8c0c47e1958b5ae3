package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds what is bound for Kafka, in order, for as long as Kafka is away. A producer's {@code send}
 * can block, so it has a thread of its own. When memory runs short, payloads are dropped first.
 */
final class Outbox implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);
  private final long maxBytes;
  private static final int RECORD_OVERHEAD = 400;
  private static final Duration LAST_CHANCE = Duration.ofSeconds(5);

  private final KafkaAccess kafka;
  private final String payloadTopic;
  private final String gateway;
  private final Producer<byte[], byte[]> producer;
  private final ExecutorService sender =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "freshet-outbox"));
  private final AtomicLong heldBytes = new AtomicLong();
  private final AtomicLong unconfirmed = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  Outbox(
      KafkaAccess kafka,
      String payloadTopic,
      String gateway,
      Producer<byte[], byte[]> producer,
      HeapAllowance heap) {
    this.maxBytes = heap.bytesFor(HeapUse.GATEWAY_OUTBOX);
    this.gateway = gateway;
    this.kafka = kafka;
    this.payloadTopic = payloadTopic;
    this.producer = producer;
  }

  void send(Tick tick) {
    queue(kafka.record(Topic.TICKS, tick.cell(), MessageWriter.write(tick, gateway)), maxBytes);
  }

  void send(Receipt receipt) {
    queue(kafka.record(Topic.RECEIPTS, receipt.cell(), MessageWriter.write(receipt)), maxBytes);
  }

  /** Forwards a payload as it came, keyed by its source. */
  void forward(byte[] payload, Receipt receipt) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(payloadTopic, receipt.source().getBytes(UTF_8), payload);
    record
        .headers()
        .add("cell", receipt.cell().getBytes(UTF_8))
        .add("slot", Long.toString(receipt.slot()).getBytes(UTF_8))
        .add("polled", Long.toString(receipt.polled()).getBytes(UTF_8))
        .add("sampled", Long.toString(receipt.sampled()).getBytes(UTF_8));
    queue(record, maxBytes / 2);
  }

  /** Throws what no retry can cure, such as a topic that this user may not write to. */
  void throwIfFailed() {
    Exception error = failure.get();
    if (error != null) {
      throw KafkaFailure.of(kafka, error);
    }
  }

  // The callback keeps the outcome that the future would give.
  @SuppressWarnings("FutureReturnValueIgnored")
  private void queue(ProducerRecord<byte[], byte[]> record, long room) {
    int size = record.value().length + RECORD_OVERHEAD;
    if (heldBytes.get() + size > room) {
      drop(record, "Kafka has been away for longer than memory lasts");
      return;
    }
    heldBytes.addAndGet(size);
    unconfirmed.incrementAndGet();
    Callback settle =
        (sent, error) -> {
          heldBytes.addAndGet(-size);
          if (error == null) {
            unconfirmed.decrementAndGet();
          } else if (error instanceof RecordTooLargeException) {
            unconfirmed.decrementAndGet();
            drop(record, "it is larger than Kafka allows");
          } else {
            failure.compareAndSet(null, error);
          }
        };
    sender.execute(
        () -> {
          try {
            producer.send(record, settle);
          } catch (KafkaException | IllegalStateException e) {
            failure.compareAndSet(null, e);
          }
        });
  }

  private void drop(ProducerRecord<byte[], byte[]> record, String why) {
    long count = dropped.incrementAndGet();
    if (Long.bitCount(count) == 1) {
      LOG.warn("Dropped a message for {} ({} so far): {}", record.topic(), count, why);
    }
  }

  @Override
  public void close() {
    sender.shutdown();
    try {
      if (!sender.awaitTermination(LAST_CHANCE.toMillis(), TimeUnit.MILLISECONDS)) {
        sender.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    producer.close(LAST_CHANCE);
    if (unconfirmed.get() > 0) {
      LOG.warn("{} has not confirmed the last {} messages", kafka, unconfirmed.get());
    }
  }
}
