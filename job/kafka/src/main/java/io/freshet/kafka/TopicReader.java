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
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/** Reads topics outside Flink: what they held when it was opened, or what comes after that. */
public final class TopicReader implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private static final Duration LOOK_EVERY = Duration.ofMillis(500);

  private final KafkaAccess kafka;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final List<Topic> topics;
  private long lookedAt = System.nanoTime();
  private final Map<TopicPartition, Long> ends = new LinkedHashMap<>();

  /** Notes where each topic ends, in the order given, and stands there. */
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
        ends.putAll(consumer.endOffsets(partitions, TIMEOUT));
      }
      consumer.assign(ends.keySet());
      ends.forEach(consumer::seek);
    } catch (KafkaException e) {
      close();
      throw KafkaFailure.of(kafka, e);
    }
  }

  /** The offset of each partition's first message from a timestamp on, or else of its end. */
  public Map<TopicPartition, Long> offsetsAt(long timestamp) {
    Map<TopicPartition, Long> offsets = new HashMap<>(ends);
    offsets.replaceAll((partition, end) -> timestamp);
    Map<TopicPartition, OffsetAndTimestamp> found = consumer.offsetsForTimes(offsets, TIMEOUT);
    offsets.replaceAll(
        (partition, unused) ->
            found.get(partition) == null ? endOf(partition) : found.get(partition).offset());
    return offsets;
  }

  private static RawMessage toMessage(ConsumerRecord<byte[], byte[]> record) {
    return new RawMessage(
        new MessageOrigin(record.topic(), record.partition(), record.offset(), record.timestamp()),
        record.value());
  }

  /** The next messages to come, or none within the time. */
  public List<RawMessage> poll(Duration timeout) {
    List<RawMessage> messages = new ArrayList<>();
    if (System.nanoTime() - lookedAt > LOOK_EVERY.toNanos()) {
      followNewPartitions();
    }
    consumer.poll(timeout).forEach(record -> messages.add(toMessage(record)));
    return messages;
  }

  /** The client keeps the metadata fresh, so this asks no broker. */
  private void followNewPartitions() {
    lookedAt = System.nanoTime();
    Set<TopicPartition> all = new HashSet<>(consumer.assignment());
    try {
      for (Topic topic : topics) {
        consumer
            .partitionsFor(kafka.name(topic), Duration.ZERO)
            .forEach(info -> all.add(new TopicPartition(info.topic(), info.partition())));
      }
    } catch (RetriableException unknownNow) {
      // The topic or Kafka is away, and the next look will tell.
    }
    if (all.size() > consumer.assignment().size()) {
      // Partitions with no position start at their beginning.
      consumer.assign(all);
    }
  }

  /** Gives all that the topics held, merged by timestamp. */
  public void readAll(Consumer<RawMessage> reader) {
    readLast(Long.MAX_VALUE, reader);
  }

  /**
   * Gives the last {@code count} messages that each partition held, merged by timestamp. Returns
   * whether that was all of them.
   */
  public boolean readLast(long count, Consumer<RawMessage> reader) {
    Map<TopicPartition, Deque<RawMessage>> fetched = new LinkedHashMap<>();
    boolean all = true;
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet(), TIMEOUT);
    for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
      long start = requireNonNull(starts.get(end.getKey()));
      all &= end.getValue() - count <= start;
      consumer.seek(end.getKey(), Math.max(start, end.getValue() - count));
      fetched.put(end.getKey(), new ArrayDeque<>());
    }
    while (refill(fetched)) {
      // Of equal timestamps, that of the topic named first goes first.
      Deque<RawMessage> earliest;
      do {
        earliest =
            Collections.min(
                fetched.values(),
                Comparator.comparingLong(queue -> queue.element().origin().timestamp()));
        reader.accept(earliest.remove());
      } while (!earliest.isEmpty());
    }
    consumer.resume(ends.keySet());
    ends.forEach(consumer::seek);
    return all;
  }

  /**
   * Fetches until every unfinished partition has a message at hand. Returns whether any is left.
   */
  private boolean refill(Map<TopicPartition, Deque<RawMessage>> fetched) {
    long giveUp = System.nanoTime() + TIMEOUT.toNanos();
    while (true) {
      fetched
          .entrySet()
          .removeIf(
              entry ->
                  entry.getValue().isEmpty()
                      && consumer.position(entry.getKey(), TIMEOUT) >= endOf(entry.getKey()));
      List<TopicPartition> starved =
          fetched.entrySet().stream()
              .filter(entry -> entry.getValue().isEmpty())
              .map(Map.Entry::getKey)
              .toList();
      if (starved.isEmpty()) {
        return !fetched.isEmpty();
      }
      if (System.nanoTime() - giveUp > 0) {
        throw new KafkaFailure(
            kafka + " stopped answering while " + starved.get(0).topic() + " was read", true);
      }
      consumer.pause(ends.keySet());
      consumer.resume(starved);
      ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(200));
      for (TopicPartition partition : records.partitions()) {
        records.records(partition).stream()
            .filter(record -> record.offset() < endOf(partition))
            .forEach(record -> requireNonNull(fetched.get(partition)).add(toMessage(record)));
      }
    }
  }

  private long endOf(TopicPartition partition) {
    return requireNonNull(ends.get(partition));
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
