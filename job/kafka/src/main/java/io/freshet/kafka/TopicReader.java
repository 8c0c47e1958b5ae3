package io.freshet.kafka;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/** Reads topics with a plain consumer: their contents at the time it opens, or later messages. */
public final class TopicReader implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private static final Duration PARTITION_CHECK_INTERVAL = Duration.ofMillis(500);

  private final KafkaAccess kafka;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<Topic> topics;
  private long lastCheckNanos = System.nanoTime();
  private final Map<TopicPartition, Long> endOffsets = new LinkedHashMap<>();

  /** Notes the end offsets of the topics, in the order given, and seeks to them. */
  public TopicReader(KafkaAccess kafka, List<Topic> topics) {
    this.kafka = kafka;
    this.topics = topics;
    this.consumer = kafka.consumer();
    try {
      for (Topic topic : topics) {
        List<TopicPartition> partitions =
            consumer.partitionsFor(kafka.name(topic), TIMEOUT).stream()
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .toList();
        endOffsets.putAll(consumer.endOffsets(partitions, TIMEOUT));
      }
      consumer.assign(endOffsets.keySet());
      endOffsets.forEach(consumer::seek);
    } catch (KafkaException e) {
      close();
      throw KafkaFailure.of(kafka, e);
    }
  }

  /** For each partition, the offset of the first message at or after a time, or else the end. */
  public Map<TopicPartition, Long> offsetsAt(long timestamp) {
    Map<TopicPartition, Long> query = new HashMap<>(endOffsets);
    query.replaceAll((partition, end) -> timestamp);
    Map<TopicPartition, Long> offsets = new HashMap<>(endOffsets);
    consumer.offsetsForTimes(query, TIMEOUT).entrySet().stream()
        .filter(found -> found.getValue() != null)
        .forEach(found -> offsets.put(found.getKey(), found.getValue().offset()));
    return offsets;
  }

  private static RawMessage toMessage(ConsumerRecord<byte[], byte[]> record) {
    return new RawMessage(
        new MessageOrigin(record.topic(), record.partition(), record.offset(), record.timestamp()),
        record.value());
  }

  /** Waits up to the timeout for new messages. */
  public List<RawMessage> poll(Duration timeout) {
    List<RawMessage> messages = new ArrayList<>();
    if (System.nanoTime() - lastCheckNanos > PARTITION_CHECK_INTERVAL.toNanos()) {
      followNewPartitions();
    }
    consumer.poll(timeout).forEach(record -> messages.add(toMessage(record)));
    return messages;
  }

  /** Assigns partitions that were added. It reads only the consumer's cached metadata. */
  private void followNewPartitions() {
    lastCheckNanos = System.nanoTime();
    Set<TopicPartition> all = new HashSet<>(consumer.assignment());
    try {
      for (Topic topic : topics) {
        consumer
            .partitionsFor(kafka.name(topic), Duration.ZERO)
            .forEach(info -> all.add(new TopicPartition(info.topic(), info.partition())));
      }
    } catch (RetriableException unknownNow) {
      // The topic or Kafka is unavailable. The next check tries again.
    }
    if (all.size() > consumer.assignment().size()) {
      // Partitions with no position start at their beginning.
      consumer.assign(all);
    }
  }

  /** Reads all that the topics held when this reader was opened, in timestamp order. */
  public void readAll(Consumer<RawMessage> reader) {
    readLast(Long.MAX_VALUE, reader);
  }

  /**
   * Reads the last {@code count} messages that each partition held when this reader was opened, in
   * timestamp order. Returns whether those were all of its messages.
   */
  public boolean readLast(long count, Consumer<RawMessage> reader) {
    Map<TopicPartition, Deque<RawMessage>> fetched = new LinkedHashMap<>();
    boolean all = true;
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(endOffsets.keySet(), TIMEOUT);
    for (Map.Entry<TopicPartition, Long> end : endOffsets.entrySet()) {
      long start = requireNonNull(starts.get(end.getKey()));
      all &= end.getValue() - count <= start;
      consumer.seek(end.getKey(), Math.max(start, end.getValue() - count));
      fetched.put(end.getKey(), new ArrayDeque<>());
    }
    while (refill(fetched)) {
      // Merge the partitions. On equal timestamps, the topic that was listed first goes first.
      Deque<RawMessage> earliest;
      do {
        earliest =
            Collections.min(
                fetched.values(),
                Comparator.comparingLong(queue -> queue.element().origin().timestamp()));
        reader.accept(earliest.remove());
      } while (!earliest.isEmpty());
    }
    consumer.resume(endOffsets.keySet());
    endOffsets.forEach(consumer::seek);
    return all;
  }

  /** Fetches a message for each unfinished partition. Returns false once all are finished. */
  private boolean refill(Map<TopicPartition, Deque<RawMessage>> fetched) {
    long deadlineNanos = System.nanoTime() + TIMEOUT.toNanos();
    while (true) {
      List<TopicPartition> starved = new ArrayList<>();
      for (TopicPartition partition : List.copyOf(fetched.keySet())) {
        if (requireNonNull(fetched.get(partition)).isEmpty()) {
          if (consumer.position(partition, TIMEOUT) >= endOf(partition)) {
            fetched.remove(partition);
          } else {
            starved.add(partition);
          }
        }
      }
      if (starved.isEmpty()) {
        return !fetched.isEmpty();
      }
      if (System.nanoTime() - deadlineNanos > 0) {
        throw new KafkaFailure(
            kafka + " stopped answering while " + starved.get(0).topic() + " was read", true);
      }
      consumer.pause(endOffsets.keySet());
      consumer.resume(starved);
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
        TopicPartition partition = new TopicPartition(record.topic(), record.partition());
        if (record.offset() < endOf(partition)) {
          requireNonNull(fetched.get(partition)).add(toMessage(record));
        }
      }
    }
  }

  private long endOf(TopicPartition partition) {
    return requireNonNull(endOffsets.get(partition));
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
