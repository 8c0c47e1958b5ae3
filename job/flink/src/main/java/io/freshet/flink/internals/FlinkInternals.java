package io.freshet.flink.internals;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeutils.base.IntSerializer;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.metrics.DescriptiveStatisticsHistogram;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;

/** The few things that the job needs and Flink's public API lacks. */
public final class FlinkInternals {
  private FlinkInternals() {}

  /** A keyed function that must write to the state of many keys just before each checkpoint. */
  public interface WritesBack<K> {
    void writeBack(Consumer<K> setCurrentKey) throws Exception;

    /** Receives a future that completes when Flink has written the checkpoint asynchronously. */
    void onSnapshot(Future<?> written);
  }

  /**
   * What the {@code _metadata} file of a checkpoint or savepoint says.
   *
   * @param inRocksDbFiles whether only the RocksDB backend can read its keyed state
   */
  public record Metadata(Set<String> operatorUids, boolean inRocksDbFiles) {}

  /** A keyed process operator that calls {@link WritesBack#writeBack} before each checkpoint. */
  public static <K, I, O, F extends KeyedProcessFunction<K, I, O> & WritesBack<K>>
      OneInputStreamOperator<I, O> operatorOf(F function) {
    return new KeyedProcessOperator<>(function) {
      private static final long serialVersionUID = 1L;

      @Override
      public OperatorSnapshotFutures snapshotState(
          long id, long time, CheckpointOptions options, CheckpointStreamFactory streams)
          throws Exception {

        OperatorSnapshotFutures parts = super.snapshotState(id, time, options, streams);
        function.onSnapshot(parts.getKeyedStateManagedFuture());
        return parts;
      }

      // Flink calls this before it snapshots the keyed backend.
      @Override
      public void snapshotState(StateSnapshotContext context) throws Exception {
        function.writeBack(this::setCurrentKey);
        super.snapshotState(context);
      }
    };
  }

  /**
   * Keys a stream whose records are in the right task already, so that the next operator can run in
   * the same thread.
   */
  public static <T, K> KeyedStream<T, K> keyInPlace(DataStream<T> stream, KeySelector<T, K> key) {
    return DataStreamUtils.reinterpretAsKeyedStream(stream, key);
  }

  /** Describes the {@code MapState} that holds a key's state as numbered byte arrays (pages). */
  public static MapStateDescriptor<Integer, byte[]> pageMap(String name) {
    return new MapStateDescriptor<>(name, IntSerializer.INSTANCE, new PageSerializer());
  }

  /** The key group of a key with this hash code. Each task has a range of key groups. */
  public static int keyGroupOf(int hashCode, int keyGroups) {
    return KeyGroupRangeAssignment.computeKeyGroupForKeyHash(hashCode, keyGroups);
  }

  public static boolean isKeyOf(TaskInfo task, Object key) {
    return task.getIndexOfThisSubtask()
        == KeyGroupRangeAssignment.assignKeyToParallelOperator(
            key, task.getMaxNumberOfParallelSubtasks(), task.getNumberOfParallelSubtasks());
  }

  /** A failure that ends the job, whatever its restart strategy. */
  public static RuntimeException fatal(String message) {
    return new SuppressRestartsException(new IllegalStateException(message));
  }

  public static Histogram histogramOfLast(int values) {
    return new DescriptiveStatisticsHistogram(values);
  }

  public static Metadata readMetadata(String path) throws IOException {
    Collection<OperatorState> operators;
    try (DataInputStream in =
        new DataInputStream(
            AbstractFsCheckpointStorageAccess.resolveCheckpointPointer(path)
                .getMetadataHandle()
                .openInputStream())) {
      operators =
          Checkpoints.loadCheckpointMetadata(in, FlinkInternals.class.getClassLoader(), path)
              .getOperatorStates();
    }
    return new Metadata(
        operators.stream()
            .flatMap(operator -> operator.getOperatorUid().stream())
            .collect(Collectors.toSet()),
        operators.stream()
            .flatMap(operator -> operator.getStates().stream())
            .flatMap(task -> task.getManagedKeyedState().stream())
            .anyMatch(IncrementalKeyedStateHandle.class::isInstance));
  }
}
