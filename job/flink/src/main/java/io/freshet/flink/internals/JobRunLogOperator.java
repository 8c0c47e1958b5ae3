package io.freshet.flink.internals;

import io.freshet.flink.state.JobRunLog;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.checkpoint.SavepointType;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Passes records on, and reports checkpoints and a final savepoint to {@link JobRunLog}. */
// Flink's base class has fields that are set only after the operator was deserialized.
@SuppressWarnings("serial")
public final class JobRunLogOperator<T> extends AbstractStreamOperator<T>
    implements OneInputStreamOperator<T, T> {
  private final String stateFolder;
  private transient @Nullable JobRunLog log;

  public JobRunLogOperator(String stateFolder) {
    this.stateFolder = stateFolder;
  }

  @Override
  public void open() {
    if (getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
      log = new JobRunLog(stateFolder, getRuntimeContext().getJobInfo().getJobId().toHexString());
    }
  }

  @Override
  public void processElement(StreamRecord<T> record) {
    output.collect(record);
  }

  @Override
  public OperatorSnapshotFutures snapshotState(
      long id, long time, CheckpointOptions options, CheckpointStreamFactory streams)
      throws Exception {
    // Flink calls a savepoint synchronous if it is taken to stop the job.
    if (log != null
        && options.getCheckpointType() instanceof SavepointType type
        && type.isSynchronous()) {
      log.onStop(
          AbstractFsCheckpointStorageAccess.decodePathFromReference(options.getTargetLocation())
              .toString());
    }
    return super.snapshotState(id, time, options, streams);
  }

  @Override
  public void notifyCheckpointComplete(long id) {
    if (log != null) {
      log.onCheckpoint();
    }
  }

  @Override
  public void close() throws Exception {
    if (log != null) {
      log.close();
    }
    super.close();
  }
}
