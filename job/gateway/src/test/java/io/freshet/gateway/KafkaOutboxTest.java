package io.freshet.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.mqtt.LogLines;
import io.freshet.kafka.KafkaAccess;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What the gateway sends to Kafka, and what it does while Kafka confirms nothing. */
@Timeout(30)
class KafkaOutboxTest {
  private static final Receipt RECEIPT = new Receipt("yard", 9, "pump", true, 8, 7);

  private final KafkaAccess kafka = new KafkaAccess("127.0.0.1:1", "site", Map.of());
  private final CountDownLatch kafkaIsBack = new CountDownLatch(1);
  private final MockProducer<byte[], byte[]> producer =
      new MockProducer<>(false, null, new ByteArraySerializer(), new ByteArraySerializer()) {
        @Override
        @SuppressWarnings("UnsynchronizedOverridesSynchronized") // It must wait outside the lock.
        public Future<RecordMetadata> send(
            ProducerRecord<byte[], byte[]> record, Callback callback) {
          try {
            kafkaIsBack.await();
          } catch (InterruptedException e) {
            throw new IllegalStateException(e);
          }
          return super.send(record, callback);
        }
      };
  private final KafkaOutbox outbox = KafkaOutbox.buffered(kafka, producer, "g1", use -> 10_000);

  @AfterEach
  void close() {
    kafkaIsBack.countDown();
    outbox.close();
  }

  @Test
  void neverBlocksTheCallerAndSendsInOrderOnceKafkaIsBack() {
    outbox.send(RECEIPT);
    outbox.sendPayload("readings", new byte[] {1, 2}, RECEIPT);
    outbox.send(Tick.of("yard", 10, 1));
    assertThat(producer.history()).isEmpty();

    List<ProducerRecord<byte[], byte[]>> sent = awaitSent(3);

    assertThat(sent)
        .extracting(record -> record.topic() + " " + new String(record.key(), UTF_8))
        .containsExactly("site.receipts yard", "readings pump", "site.ticks yard");
    assertThat(MessageReader.receipt(sent.get(0).value())).isEqualTo(RECEIPT);
    assertThat(sent.get(1).value()).containsExactly(1, 2);
    assertThat(sent.get(1).headers())
        .extracting(header -> header.key() + "=" + new String(header.value(), UTF_8))
        .containsExactly("cell=yard", "slot=9", "polled=8", "sampled=7");
    assertThat(sent.get(2).value()).asString(UTF_8).contains("\"gateway\":\"g1\"");
  }

  @Test
  void dropsPayloadsAtHalfItsHeapAndTicksOnlyWhenItIsFull() {
    outbox.sendPayload("readings", new byte[4000], RECEIPT);
    outbox.sendPayload("readings", new byte[4000], RECEIPT);
    IntStream.range(0, 100).forEach(slot -> outbox.send(Tick.of("yard", slot, 0)));
    close();

    assertThat(producer.history())
        .filteredOn(record -> record.topic().equals("readings"))
        .hasSize(1);
    assertThat(producer.history())
        .filteredOn(record -> record.topic().equals("site.ticks"))
        .extracting(record -> MessageReader.tick(record.value()).slot())
        .hasSizeBetween(10, 14)
        .startsWith(0L, 1L, 2L);
  }

  @Test
  void aConfirmedMessageGivesItsRoomBack() {
    outbox.sendPayload("readings", new byte[4000], RECEIPT);
    awaitSent(1);
    await().until(producer::completeNext);
    outbox.sendPayload("readings", new byte[4001], RECEIPT);

    assertThat(awaitSent(2).get(1).value()).hasSize(4001);
  }

  @Test
  void anOversizedPayloadIsOnlyLoggedButADeniedTopicIsFatal() {
    try (LogLines log = new LogLines()) {
      outbox.sendPayload("readings", new byte[1], RECEIPT);
      outbox.send(RECEIPT);
      awaitSent(2);

      producer.errorNext(new RecordTooLargeException());
      outbox.throwIfFailed();
      assertThat(log.containing("larger than Kafka allows")).hasSize(1);

      producer.errorNext(new TopicAuthorizationException(Set.of("site.receipts")));
      assertThatThrownBy(outbox::throwIfFailed).hasMessageContaining("denied access");
    }
  }

  private List<ProducerRecord<byte[], byte[]>> awaitSent(int count) {
    kafkaIsBack.countDown();
    return await().until(producer::history, sent -> sent.size() == count);
  }
}
