package io.freshet.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Reading the past and following the future of two topics, on a real broker. */
@Timeout(120)
class TopicReaderTest {
  private final KafkaAccess kafka = TestKafka.withNewPrefix();
  private final KafkaProducer<byte[], byte[]> producer = kafka.producer();
  private final long startMillis = System.currentTimeMillis();
  private final List<String> read = new ArrayList<>();
  private TopicReader reader;

  /** These topics keep the producer's timestamps, so that the test can choose them. */
  @BeforeEach
  void fillTopics() throws Exception {
    TopicSetup.ensure(kafka, kafka.name(Topic.TICKS));
    TopicSetup.ensure(kafka, kafka.name(Topic.RECEIPTS));
    send(Topic.RECEIPTS, 0, 1, "r1");
    send(Topic.RECEIPTS, 0, 2, "r2");
    send(Topic.TICKS, 0, 2, "t2");
    send(Topic.TICKS, 0, 4, "t4");
    send(Topic.RECEIPTS, 0, 3, "r3");
    reader = new TopicReader(kafka, List.of(Topic.TICKS, Topic.RECEIPTS));
  }

  @AfterEach
  void close() {
    reader.close();
    producer.close();
  }

  @Test
  void mergesThePastByTimestampAndLeavesLaterMessagesToPoll() throws Exception {
    send(Topic.TICKS, 0, 5, "t5");

    reader.readAll(this::add);
    assertThat(read).containsExactly("r1", "t2", "r2", "r3", "t4");

    assertThat(pollNext()).containsExactly("t5");
  }

  @Test
  void readsTheEndOfEachPartitionAndSaysWhetherThatWasAll() {
    assertThat(reader.readLast(1, this::add)).isFalse();
    assertThat(read).containsExactly("r3", "t4");
    assertThat(reader.readLast(3, this::add)).isTrue();
  }

  @Test
  void findsTheOffsetsOfATimestampOrElseTheEnd() {
    assertThat(reader.offsetsAt(startMillis + 4))
        .isEqualTo(
            Map.of(
                new TopicPartition(kafka.name(Topic.TICKS), 0),
                1L,
                new TopicPartition(kafka.name(Topic.RECEIPTS), 0),
                3L));
  }

  @Test
  void followsAnAddedPartitionFromItsBeginning() throws Exception {
    Map<String, NewPartitions> more = Map.of(kafka.name(Topic.TICKS), NewPartitions.increaseTo(2));
    TopicSetup.withAdmin(kafka, admin -> admin.createPartitions(more).all().get());
    send(Topic.TICKS, 1, 5, "added");

    assertThat(pollNext()).containsExactly("added");
  }

  private List<String> pollNext() {
    read.clear();
    while (read.isEmpty()) {
      reader.poll(Duration.ofMillis(100)).forEach(this::add);
    }
    return read;
  }

  private void add(RawMessage message) {
    read.add(new String(message.value(), UTF_8));
  }

  private void send(Topic topic, int partition, int millis, String text) throws Exception {
    producer
        .send(
            new ProducerRecord<>(
                kafka.name(topic), partition, startMillis + millis, null, text.getBytes(UTF_8)))
        .get();
  }
}
