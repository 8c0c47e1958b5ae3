package io.freshet.flink.internals;

import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds back the splits of partitions that Kafka no longer has, as when a topic was recreated with
 * fewer. Flink's reader would fail on them at every start. They cannot be dropped, since Flink
 * never assigns a partition twice.
 */
final class MissingPartitionSplits {
  private static final Logger LOG = LoggerFactory.getLogger(MissingPartitionSplits.class);

  /**
   * Runs a task after 2 s, on a new thread with the job's class loader, which Kafka's client needs.
   */
  private static final Executor LATER =
      CompletableFuture.delayedExecutor(
          2,
          TimeUnit.SECONDS,
          look -> {
            Thread thread = new Thread(look, "freshet-missing-partitions");
            thread.setContextClassLoader(MissingPartitionSplits.class.getClassLoader());
            thread.setDaemon(true);
            thread.start();
          });

  private final KafkaAccess kafka;
  private final List<KafkaPartitionSplit> held = new ArrayList<>();

  /** The result of the next check of Kafka's partitions, which runs outside the task's thread. */
  private CompletableFuture<Set<TopicPartition>> stillMissing = new CompletableFuture<>();

  MissingPartitionSplits(KafkaAccess kafka) {
    this.kafka = kafka;
  }

  /** Returns the splits whose partitions exist, and holds back the others. */
  List<KafkaPartitionSplit> sift(List<KafkaPartitionSplit> splits) {
    held.addAll(splits);
    Set<TopicPartition> missing = TopicSetup.missing(kafka, partitions()).orElse(Set.of());
    if (!missing.isEmpty()) {
      LOG.warn("Kafka no longer has the partitions {}; the job goes on without them", missing);
    }
    // A partition that comes back is a new one, and the old offset means nothing in it.
    held.replaceAll(
        split ->
            missing.contains(split.getTopicPartition())
                ? new KafkaPartitionSplit(
                    split.getTopicPartition(), KafkaPartitionSplit.EARLIEST_OFFSET)
                : split);
    return release(missing);
  }

  /** Returns the held splits whose partitions have come back since the last call. */
  List<KafkaPartitionSplit> takeReturned() {
    return stillMissing.isDone() ? release(stillMissing.join()) : List.of();
  }

  /** Completes when {@code available} does, or when Kafka's partitions have been rechecked. */
  CompletableFuture<Void> orNews(CompletableFuture<Void> available) {
    return held.isEmpty()
        ? available
        : CompletableFuture.anyOf(available, stillMissing).thenAccept(first -> {});
  }

  List<KafkaPartitionSplit> held() {
    return held;
  }

  private List<KafkaPartitionSplit> release(Set<TopicPartition> missing) {
    List<KafkaPartitionSplit> present =
        held.stream().filter(split -> !missing.contains(split.getTopicPartition())).toList();
    held.removeAll(present);

    Set<TopicPartition> left = partitions();
    stillMissing =
        left.isEmpty()
            ? new CompletableFuture<>()
            : CompletableFuture.supplyAsync(
                () -> TopicSetup.missing(kafka, left).orElse(left), LATER);
    return present;
  }

  private Set<TopicPartition> partitions() {
    return held.stream().map(KafkaPartitionSplit::getTopicPartition).collect(Collectors.toSet());
  }
}
