package io.freshet.embedded;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/** A Flink cluster inside this process. It listens on loopback only. */
public final class EmbeddedFlink implements AutoCloseable {
  private final MiniCluster cluster;
  private final Configuration settings;
  private final Path scratch;

  private EmbeddedFlink(MiniCluster cluster, Configuration settings, Path scratch) {
    this.cluster = cluster;
    this.settings = settings;
    this.scratch = scratch;
  }

  /** Starts a cluster that keeps all its files in {@code scratch}. */
  public static EmbeddedFlink start(Path scratch, int slots, Map<String, String> overrides) {
    Map<String, String> all = new HashMap<>();
    for (String key : List.of("rest.address", "jobmanager.rpc.address", "taskmanager.host")) {
      all.put(key, EmbeddedBroker.HOST);
    }
    for (String key :
        List.of("rest.bind-address", "jobmanager.bind-host", "taskmanager.bind-host")) {
      all.put(key, EmbeddedBroker.HOST);
    }
    all.put("rest.bind-port", "0");
    all.put("web.submit.enable", "false");
    all.put("io.tmp.dirs", scratch.toString());
    all.put("web.tmpdir", scratch.toString());
    all.put("execution.checkpointing.dir", "file:" + scratch.resolve("checkpoints"));
    // Each task needs a few network buffers for every task that it talks to.
    String network = (32 + slots * slots / 2) + " mb";
    all.put("taskmanager.memory.network.min", network);
    all.put("taskmanager.memory.network.max", network);
    // Within one process no connection is ever lost, so a long pause must not count as a failure.
    all.put("heartbeat.timeout", "1 h");
    all.putAll(overrides);
    Configuration settings = Configuration.fromMap(all);
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setCommonBindAddress(EmbeddedBroker.HOST)
                .setNumSlotsPerTaskManager(slots)
                .build());
    try {
      cluster.start();
    } catch (Exception e) {
      throw new IllegalStateException("cannot start Flink: " + RunningJob.rootMessage(e), e);
    }
    return new EmbeddedFlink(cluster, settings, scratch);
  }

  /** Submits a job, and waits until all its tasks run. */
  public RunningJob run(int parallelism, BiConsumer<StreamExecutionEnvironment, Path> build) {
    RunningJob running = submit(parallelism, Map.of(), build);
    running.awaitRunning();
    return running;
  }

  /** Submits the job that {@code build} defines, given an environment and a scratch file. */
  public RunningJob submit(
      int parallelism,
      Map<String, String> jobSettings,
      BiConsumer<StreamExecutionEnvironment, Path> build) {
    Configuration all = new Configuration(settings);
    all.addAll(Configuration.fromMap(jobSettings));
    StreamExecutionEnvironment env =
        new StreamExecutionEnvironment(all).setParallelism(parallelism);
    build.accept(env, scratch.resolve("fleet-" + UUID.randomUUID() + ".zip"));
    StreamGraph graph = env.getStreamGraph();
    graph.setJobName("Freshet");
    JobGraph jobGraph = graph.getJobGraph();
    removeStagingFolder(jobGraph);
    RunningJob.join(cluster.submitJob(jobGraph));
    return new RunningJob(cluster, jobGraph.getJobID());
  }

  /** Deletes the empty temporary folder that Flink creates for cached files and never removes. */
  private static void removeStagingFolder(JobGraph job) {
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    try (DirectoryStream<Path> folders =
        Files.newDirectoryStream(temporary, "flink-distributed-cache-" + job.getJobID() + "*")) {
      for (Path folder : folders) {
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public URI restAddress() {
    return RunningJob.join(cluster.getRestAddress());
  }

  @Override
  public void close() {
    RunningJob.join(cluster.closeAsync());
  }
}
