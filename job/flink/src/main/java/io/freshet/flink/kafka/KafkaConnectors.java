package io.freshet.flink.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.flink.internals.BatchingKafkaSource;
import io.freshet.flink.operator.SourcesTopicHistory;
import io.freshet.flink.wire.Fetched;
import io.freshet.flink.wire.Outgoing;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The job's sources and sinks. */
public final class KafkaConnectors {
  private final KafkaAccess kafka;
  private final String run = UUID.randomUUID().toString().substring(24);

  /** Those of one submission of the job. */
  public KafkaConnectors(KafkaAccess kafka) {
    this.kafka = kafka;
  }

  /** One source for all three inputs, so that a slot's receipts and tick can share a fetch. */
  public Source<Fetched, ?, ?> inputs(boolean fromLatest) {
    return source(Topic.INPUTS, new StartingOffsets(Map.of(), fromLatest, kafka.stopsOnLoss()));
  }

  /**
   * The job's own commands, on their way back.
   *
   * @param from the timestamp from which to read them, unless the state has a position
   */
  public Source<Fetched, ?, ?> commands(long from) {
    List<Topic> topic = List.of(Topic.COMMANDS);
    // Flink would look for the offsets only once it runs, perhaps after the job's first command.
    try (TopicReader reader = new TopicReader(kafka, topic)) {
      return source(topic, new StartingOffsets(reader.offsetsAt(from), false, kafka.stopsOnLoss()));
    }
  }

  private Source<Fetched, ?, ?> source(List<Topic> topics, OffsetsInitializer start) {
    Properties properties = kafka.consumerProperties();
    // The group is for watching the lag. The job's position is in its checkpoints.
    properties.putIfAbsent(ConsumerConfig.GROUP_ID_CONFIG, kafka.prefix());
    properties.putIfAbsent("register.consumer.metrics", "false");
    // A cell whose messages move to a new partition waits this long, within its grace time.
    properties.putIfAbsent("partition.discovery.interval.ms", "2000");
    if (topics.contains(Topic.COMMANDS)) {
      // Two consumers in one process must differ in their client ids.
      Object prefix =
          properties.getOrDefault(
              "client.id.prefix", properties.get(ConsumerConfig.GROUP_ID_CONFIG));
      properties.put("client.id.prefix", prefix + "-commands");
    }
    return new BatchingKafkaSource(
        KafkaSource.<RawMessage>builder()
            .setProperties(properties)
            .setKafkaSubscriber(new TopicSubscriber(kafka, topics))
            .setStartingOffsets(start)
            .setDeserializer(new RawMessageDeserializer(kafka, run))
            .build(),
        kafka);
  }

  /** At least once: a transaction would hold every command back until the next checkpoint. */
  public KafkaSink<Outgoing> sink() {
    return sink(kafka, run.getBytes(UTF_8));
  }

  private static KafkaSink<Outgoing> sink(KafkaAccess kafka, byte[] run) {
    Properties properties = kafka.producerProperties();
    properties.putIfAbsent("register.producer.metrics", "false");
    // The stock serializer would pass on the global window's timestamp, which Kafka refuses.
    KafkaRecordSerializationSchema<Outgoing> records =
        (message, context, timestamp) -> {
          ProducerRecord<byte[], byte[]> record =
              kafka.record(message.topic(), message.cell(), message.json());
          if (message.topic() == Topic.COMMANDS) {
            record
                .headers()
                .add(
                    RawMessageDeserializer.TICK_TIME,
                    Long.toString(message.causeTime()).getBytes(UTF_8))
                .add(RawMessageDeserializer.RUN, run);
          }
          return record;
        };
    return KafkaSink.<Outgoing>builder()
        .setKafkaProducerConfig(properties)
        .setRecordSerializer(records)
        .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
        .build();
  }

  public static SourcesTopicHistory backlog(KafkaAccess kafka) {
    return reader -> {
      try (TopicReader topic = new TopicReader(kafka, List.of(Topic.SOURCES))) {
        topic.readAll(reader);
      }
    };
  }
}
