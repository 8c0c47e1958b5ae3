package io.freshet.flink.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Topic;
import io.freshet.flink.internals.BatchingKafkaSource;
import io.freshet.flink.startup.SourcesTopicHistory;
import io.freshet.flink.stream.CommandWithTickTime;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.io.Serializable;
import java.time.Clock;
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
  private final Clock clock;
  private final String run = UUID.randomUUID().toString().substring(24);

  /** Create one per job submission: each instance tags its commands with its own random id. */
  public KafkaConnectors(KafkaAccess kafka, Clock clock) {
    this.clock = clock;
    this.kafka = kafka;
  }

  /** One Kafka source for ticks, receipts and source changes, so one fetch can bring them all. */
  public Source<RawMessageBatch, ?, ?> inputs(boolean fromLatest) {
    return source(Topic.INPUTS, new StartingOffsets(Map.of(), fromLatest, kafka.stopsOnLoss()));
  }

  /**
   * The Kafka source that reads the job's own commands back.
   *
   * @param from the Kafka timestamp (epoch ms) to start at, unless restored state has offsets
   */
  public Source<RawMessageBatch, ?, ?> commands(long from) {
    List<Topic> topic = List.of(Topic.COMMANDS);
    // Fix the offsets now. Flink would look them up later, and might miss the job's first command.
    try (TopicReader reader = new TopicReader(kafka, topic)) {
      return source(topic, new StartingOffsets(reader.offsetsAt(from), false, kafka.stopsOnLoss()));
    }
  }

  private Source<RawMessageBatch, ?, ?> source(List<Topic> topics, OffsetsInitializer start) {
    Properties properties = kafka.consumerProperties();
    // The consumer group exists only for monitoring the lag. The offsets that the job resumes from
    // are in its checkpoints.
    properties.putIfAbsent(ConsumerConfig.GROUP_ID_CONFIG, kafka.prefix());
    properties.putIfAbsent("register.consumer.metrics", "false");
    // A cell's messages may move to a new partition, so find it before a waiting tick times out.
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
            .setKafkaSubscriber(new TopicRecreatingSubscriber(kafka, topics))
            .setStartingOffsets(start)
            .setDeserializer(new RawMessageDeserializer(kafka, run))
            .build(),
        kafka,
        clock);
  }

  public KafkaSink<CommandWithTickTime> commandSink() {
    byte[] runHeader = run.getBytes(UTF_8);
    return sink(
        kafka,
        (topics, timed) -> {
          Command command = timed.command();
          ProducerRecord<byte[], byte[]> record =
              topics.record(Topic.COMMANDS, command.cell(), MessageWriter.write(command));
          record
              .headers()
              .add(
                  RawMessageDeserializer.TICK_TIME,
                  Long.toString(timed.tickTimeMillis()).getBytes(UTF_8))
              .add(RawMessageDeserializer.RUN, runHeader);
          return record;
        });
  }

  public KafkaSink<Metrics> metricsSink() {
    return sink(
        kafka,
        (topics, metrics) ->
            topics.record(Topic.METRICS, metrics.cell(), MessageWriter.write(metrics)));
  }

  public KafkaSink<Rejection> rejectionSink() {
    return sink(
        kafka,
        (topics, reject) ->
            topics.record(Topic.REJECTS, reject.cell(), MessageWriter.write(reject)));
  }

  private interface RecordMaker<T> extends Serializable {
    ProducerRecord<byte[], byte[]> recordOf(KafkaAccess topics, T value);
  }

  /** An at-least-once sink. Exactly-once would delay every command until the next checkpoint. */
  private static <T> KafkaSink<T> sink(KafkaAccess kafka, RecordMaker<T> maker) {
    Properties properties = kafka.producerProperties();
    properties.putIfAbsent("register.producer.metrics", "false");
    // Flink's built-in serializer would pass on the global window's timestamp, which Kafka refuses.
    KafkaRecordSerializationSchema<T> records =
        (value, context, timestamp) -> maker.recordOf(kafka, value);
    return KafkaSink.<T>builder()
        .setKafkaProducerConfig(properties)
        .setRecordSerializer(records)
        .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
        .build();
  }

  public static SourcesTopicHistory sourcesTopicHistory(KafkaAccess kafka) {
    return reader -> {
      try (TopicReader topic = new TopicReader(kafka, List.of(Topic.SOURCES))) {
        topic.readAll(reader);
      }
    };
  }
}
