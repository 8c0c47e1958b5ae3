package io.freshet.flink.kafka;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.common.TopicPartition;

/**
 * The offsets at which a job with no state starts. They are always explicit numbers, so that a
 * later loss of messages can be detected.
 */
// The connector's interface still has the enum that Kafka has deprecated.
@SuppressWarnings("deprecation")
record StartingOffsets(Map<TopicPartition, Long> known, boolean othersAtEnd, boolean stopsOnLoss)
    implements OffsetsInitializer {
  @Override
  public Map<TopicPartition, Long> getPartitionOffsets(
      Collection<TopicPartition> partitions, PartitionOffsetsRetriever kafka) {
    Map<TopicPartition, Long> offsets =
        new HashMap<>(
            othersAtEnd ? kafka.endOffsets(partitions) : kafka.beginningOffsets(partitions));
    offsets.replaceAll(known::getOrDefault);
    return offsets;
  }

  /** Flink's Kafka source uses this instead of the user's {@code auto.offset.reset}. */
  @Override
  public org.apache.kafka.clients.consumer.OffsetResetStrategy getAutoOffsetResetStrategy() {
    return stopsOnLoss
        ? org.apache.kafka.clients.consumer.OffsetResetStrategy.NONE
        : org.apache.kafka.clients.consumer.OffsetResetStrategy.EARLIEST;
  }
}
