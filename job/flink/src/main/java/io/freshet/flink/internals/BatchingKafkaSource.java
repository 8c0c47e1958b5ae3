package io.freshet.flink.internals;

import io.freshet.core.message.RawMessage;
import io.freshet.flink.kafka.LostMessageDetector;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.kafka.KafkaAccess;
import java.io.IOException;
import java.time.Clock;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.java.typeutils.ResultTypeQueryable;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * Wraps Flink's Kafka source so that all messages fetched so far become one stream record. The job
 * has no buffer timeout, so each record wakes the next task, and a slot may have thousands of
 * receipts. The wrapper checkpoints the same state as Flink's source.
 */
public final class BatchingKafkaSource
    implements Source<RawMessageBatch, KafkaPartitionSplit, KafkaSourceEnumState>,
        ResultTypeQueryable<RawMessageBatch> {
  private static final long serialVersionUID = 1L;

  private final KafkaSource<RawMessage> kafka;

  private final KafkaAccess access;
  private final Clock clock;

  public BatchingKafkaSource(KafkaSource<RawMessage> kafka, KafkaAccess access, Clock clock) {
    this.clock = clock;
    this.access = access;
    this.kafka = kafka;
  }

  @Override
  public SourceReader<RawMessageBatch, KafkaPartitionSplit> createReader(
      SourceReaderContext context) throws Exception {
    return new BatchingKafkaReader(
        kafka.createReader(context),
        new LostMessageDetector(access, context.metricGroup(), clock),
        new MissingPartitionSplits(access));
  }

  @Override
  public Boundedness getBoundedness() {
    return kafka.getBoundedness();
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    return kafka.createEnumerator(context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state)
      throws IOException {
    return kafka.restoreEnumerator(context, state);
  }

  @Override
  public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
    return kafka.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return kafka.getEnumeratorCheckpointSerializer();
  }

  @Override
  public TypeInformation<RawMessageBatch> getProducedType() {
    return TypeInformation.of(RawMessageBatch.class);
  }
}
