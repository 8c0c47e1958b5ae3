package io.freshet.embedded;

import io.freshet.core.text.UserText;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.executiongraph.AccessExecutionVertex;
import org.apache.flink.runtime.executiongraph.ErrorInfo;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A handle to a job on an {@link EmbeddedFlink}. Closing the handle cancels the job. */
public final class RunningJob implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunningJob.class);

  private final MiniCluster cluster;
  private final JobID id;
  private long lastFailureMillis;

  RunningJob(MiniCluster cluster, JobID id) {
    this.cluster = cluster;
    this.id = id;
  }

  public String id() {
    return id.toHexString();
  }

  /** Waits until every task runs. Throws if the job fails first, as a restart would fail again. */
  public void awaitRunning() {
    for (AccessExecutionGraph graph = graph(); !allTasksRun(graph); graph = graph()) {
      if (graph.getFailureInfo() != null || graph.getState().isTerminalState()) {
        throw failure("the job could not start", graph.getFailureInfo());
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
    }
  }

  /** Throws if the job has ended, and logs a warning for each new failure that restarts it. */
  public void checkHealth() {
    AccessExecutionGraph graph = graph();
    ErrorInfo error = graph.getFailureInfo();
    if (graph.getState().isTerminalState()) {
      throw failure("the job has stopped", error);
    }
    if (error != null && error.getTimestamp() != lastFailureMillis) {
      lastFailureMillis = error.getTimestamp();
      LOG.warn(
          "The job restarts from its last checkpoint after: {}", rootMessage(error.getException()));
    }
  }

  /** Waits for a bounded job to finish. */
  public void awaitFinished() {
    if (!join(cluster.requestJobResult(id)).isSuccess()) {
      throw failure("the job failed", graph().getFailureInfo());
    }
  }

  /** Takes a checkpoint now, and gives its path. */
  public CompletableFuture<String> checkpoint() {
    return cluster.triggerCheckpoint(id);
  }

  /** Stops the job, and returns the path of its savepoint. */
  public String stopWithSavepoint(Path folder) {
    return join(
        cluster.stopWithSavepoint(id, folder.toString(), false, SavepointFormatType.CANONICAL));
  }

  @Override
  public void close() {
    if (!join(cluster.getJobStatus(id)).isTerminalState()) {
      join(cluster.cancelJob(id).exceptionally(endedMeanwhile -> null));
      join(cluster.requestJobResult(id));
    }
  }

  private AccessExecutionGraph graph() {
    return join(cluster.getExecutionGraph(id));
  }

  private static boolean allTasksRun(AccessExecutionGraph graph) {
    boolean all = graph.getState() == JobStatus.RUNNING;
    for (AccessExecutionVertex task : graph.getAllExecutionVertices()) {
      all &= task.getExecutionState() == ExecutionState.RUNNING;
    }
    return all;
  }

  private static IllegalStateException failure(String what, @Nullable ErrorInfo error) {
    return error == null
        ? new IllegalStateException(what)
        : new IllegalStateException(
            what + ": " + rootMessage(error.getException()), error.getException());
  }

  static <T> T join(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      throw new IllegalStateException("Flink: " + rootMessage(e), e);
    }
  }

  public static String rootMessage(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return UserText.printable(Objects.requireNonNullElse(root.getMessage(), root.toString()));
  }
}
