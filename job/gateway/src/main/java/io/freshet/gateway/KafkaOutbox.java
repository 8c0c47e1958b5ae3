package io.freshet.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import java.time.Duration;
import java.util.concurrent.Executor;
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

/** Writes a gateway's ticks, receipts, source changes and payloads to Kafka, in order. */
final class KafkaOutbox implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaOutbox.class);
  private static final int RECORD_OVERHEAD_BYTES = 400;
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);

  private final KafkaAccess kafka;
  private final Producer<byte[], byte[]> producer;
  private final String gatewayId;
  private final Executor sender;
  private final long maxBytes;
  private final AtomicLong heldBytes = new AtomicLong();
  private final AtomicLong unconfirmed = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  private KafkaOutbox(
      KafkaAccess kafka,
      Producer<byte[], byte[]> producer,
      String gatewayId,
      Executor sender,
      long maxBytes) {
    this.kafka = kafka;
    this.producer = producer;
    this.gatewayId = gatewayId;
    this.sender = sender;
    this.maxBytes = maxBytes;
  }

  /** An outbox that never blocks. While Kafka is down it queues messages, up to a heap limit. */
  static KafkaOutbox buffered(
      KafkaAccess kafka, Producer<byte[], byte[]> producer, String gatewayId, HeapAllowance heap) {
    Executor sender = Executors.newSingleThreadExecutor(task -> new Thread(task, "freshet-outbox"));
    return new KafkaOutbox(
        kafka, producer, gatewayId, sender, heap.bytesFor(HeapUse.GATEWAY_OUTBOX));
  }

  /** An outbox that never drops a message, and blocks while the producer's buffer is full. */
  static KafkaOutbox blocking(KafkaAccess kafka, String gatewayId) {
    return new KafkaOutbox(
        kafka, kafka.persistentProducer(), gatewayId, Runnable::run, Long.MAX_VALUE);
  }

  void send(InputMessage message) {
    String cell = message.cell();
    if (message instanceof Tick tick) {
      queue(kafka.record(Topic.TICKS, cell, MessageWriter.write(tick, gatewayId)), maxBytes);
    } else if (message instanceof Receipt receipt) {
      queue(kafka.record(Topic.RECEIPTS, cell, MessageWriter.write(receipt)), maxBytes);
    } else {
      SourceChange change = (SourceChange) message;
      queue(kafka.record(Topic.SOURCES, cell, MessageWriter.write(change)), maxBytes);
    }
  }

  /** Forwards a device's payload. When memory runs short, payloads are dropped before receipts. */
  void sendPayload(String topic, byte[] payload, Receipt receipt) {
    var record = new ProducerRecord<>(topic, receipt.source().getBytes(UTF_8), payload);
    record
        .headers()
        .add("cell", receipt.cell().getBytes(UTF_8))
        .add("slot", Long.toString(receipt.slot()).getBytes(UTF_8))
        .add("polled", Long.toString(receipt.polled()).getBytes(UTF_8))
        .add("sampled", Long.toString(receipt.sampled()).getBytes(UTF_8));
    queue(record, maxBytes / 2);
  }

  /** Waits until Kafka has confirmed all that the producer was given. */
  void flush() {
    producer.flush();
    throwIfFailed();
  }

  /** Throws if a send has failed for good, such as on a topic that this user may not write. */
  void throwIfFailed() {
    Exception error = failure.get();
    if (error != null) {
      throw KafkaFailure.of(kafka, error);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback gets the result of the send.
  private void queue(ProducerRecord<byte[], byte[]> record, long limitBytes) {
    int bytes = record.value().length + RECORD_OVERHEAD_BYTES;
    if (heldBytes.get() + bytes > limitBytes) {
      logDropped(record, "Kafka has been away for longer than memory lasts");
      return;
    }
    boolean mayDrop = limitBytes < Long.MAX_VALUE;
    heldBytes.addAndGet(bytes);
    unconfirmed.incrementAndGet();
    Callback onResult =
        (sent, error) -> {
          heldBytes.addAndGet(-bytes);
          if (error == null) {
            unconfirmed.decrementAndGet();
          } else if (error instanceof RecordTooLargeException && mayDrop) {
            unconfirmed.decrementAndGet();
            logDropped(record, "it is larger than Kafka allows");
          } else {
            failure.compareAndSet(null, error);
          }
        };
    sender.execute(
        () -> {
          try {
            producer.send(record, onResult);
          } catch (KafkaException | IllegalStateException e) {
            failure.compareAndSet(null, e);
          }
        });
  }

  private void logDropped(ProducerRecord<byte[], byte[]> record, String why) {
    long count = dropped.incrementAndGet();
    if (Long.bitCount(count) == 1) {
      LOG.warn("Dropped a message for {} ({} so far): {}", record.topic(), count, why);
    }
  }

  @Override
  public void close() {
    if (sender instanceof ExecutorService thread) {
      thread.shutdown();
      try {
        if (!thread.awaitTermination(CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
          thread.shutdownNow();
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    producer.close(CLOSE_TIMEOUT);
    if (unconfirmed.get() > 0) {
      LOG.warn("{} has not confirmed the last {} messages", kafka, unconfirmed.get());
    }
  }
}
