package io.freshet.flink.internals;

import io.freshet.core.message.RawMessage;
import io.freshet.flink.kafka.LostMessageDetector;
import io.freshet.flink.stream.RawMessageBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;

/** The reader of {@link BatchingKafkaSource}. Each poll emits all the messages that it took. */
// The suppressed warning is about close(), which Flink declares to throw any exception.
@SuppressWarnings("try")
final class BatchingKafkaReader implements SourceReader<RawMessageBatch, KafkaPartitionSplit> {
  private static final int MOST_MESSAGES = 512;
  private static final int MOST_BYTES = 1 << 20;

  private final SourceReader<RawMessage, KafkaPartitionSplit> kafka;
  private final LostMessageDetector losses;
  private final MissingPartitionSplits missing;
  private final BatchCollector collector = new BatchCollector();

  BatchingKafkaReader(
      SourceReader<RawMessage, KafkaPartitionSplit> kafka,
      LostMessageDetector losses,
      MissingPartitionSplits missing) {
    this.missing = missing;
    this.losses = losses;
    this.kafka = kafka;
  }

  @Override
  public InputStatus pollNext(ReaderOutput<RawMessageBatch> output) throws Exception {
    read(missing.takeReturned());
    InputStatus status;
    do {
      try {
        status = kafka.pollNext(collector);
      } catch (RuntimeException e) {
        losses.onFailure(e);
        throw e;
      }
    } while (status == InputStatus.MORE_AVAILABLE
        && collector.messages.size() < MOST_MESSAGES
        && collector.bytes < MOST_BYTES);
    if (!collector.messages.isEmpty()) {
      collector.messages.forEach(message -> losses.onMessage(message.origin()));
      output.collect(collector.take());
    }
    return status;
  }

  @Override
  public void start() {
    kafka.start();
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
    return Stream.concat(kafka.snapshotState(checkpoint).stream(), missing.held().stream())
        .toList();
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return missing.orNews(kafka.isAvailable());
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    read(missing.sift(splits));
  }

  private void read(List<KafkaPartitionSplit> splits) {
    if (splits.isEmpty()) {
      return;
    }
    losses.onAssigned(
        splits.stream()
            .collect(
                Collectors.toMap(
                    KafkaPartitionSplit::getTopicPartition,
                    KafkaPartitionSplit::getStartingOffset,
                    Math::min)));
    kafka.addSplits(splits);
  }

  @Override
  public void notifyNoMoreSplits() {
    kafka.notifyNoMoreSplits();
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    kafka.handleSourceEvents(event);
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    kafka.notifyCheckpointComplete(checkpoint);
  }

  @Override
  public void close() throws Exception {
    kafka.close();
  }

  /** Collects the messages of one batch. The job uses neither event time nor watermarks. */
  private static final class BatchCollector implements ReaderOutput<RawMessage> {
    List<RawMessage> messages = new ArrayList<>();
    long bytes;

    RawMessageBatch take() {
      RawMessageBatch fetched = new RawMessageBatch(messages);
      messages = new ArrayList<>();
      bytes = 0;
      return fetched;
    }

    @Override
    public void collect(RawMessage message) {
      messages.add(message);
      bytes += message.value().length;
    }

    @Override
    public void collect(RawMessage message, long timestamp) {
      collect(message);
    }

    @Override
    public SourceOutput<RawMessage> createOutputForSplit(String split) {
      return this;
    }

    @Override
    public void releaseOutputForSplit(String split) {}

    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void markIdle() {}

    @Override
    public void markActive() {}
  }
}
