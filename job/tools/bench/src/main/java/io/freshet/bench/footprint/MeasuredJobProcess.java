package io.freshet.bench.footprint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.freshet.bench.Workload;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.KafkaJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.CommandLifetime;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Map;

/**
 * Runs the job in its own JVM, so that {@link MemoryBenchmark} measures only the job's heap. It
 * reads one request per line from standard input, and answers each with a number.
 */
public final class MeasuredJobProcess {
  private static final Map<String, String> MANUAL_CHECKPOINTS =
      Map.of("execution.checkpointing.interval", "1 d", "restart-strategy.type", "none");

  private MeasuredJobProcess() {}

  public static void main(String[] args) throws IOException {
    KafkaAccess kafka = new KafkaAccess(args[0], args[1], Map.of());
    Workload workload = MemoryBenchmark.workloadOf(Integer.parseInt(args[2]));
    try (CommandLifetime lifetime = new CommandLifetime()) {
      EmbeddedFlink flink =
          lifetime.own(EmbeddedFlink.start(lifetime.scratchFolder(), 1, MANUAL_CHECKPOINTS));
      BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      RunningJob job = null;
      String checkpoint = "";
      for (String request = requests.readLine(); request != null; request = requests.readLine()) {
        if (request.equals("start")) {
          Map<String, String> restore =
              checkpoint.isEmpty() ? Map.of() : Map.of("execution.state-recovery.path", checkpoint);
          job = flink.submit(1, restore, KafkaJob.of(workload.fleet(), kafka)::addTo);
          job.awaitRunning();
          System.out.println(0);
        } else if (request.equals("stop")) {
          requireNonNull(job).close();
          System.out.println(0);
        } else if (request.equals("checkpoint")) {
          checkpoint = requireNonNull(job).checkpoint().join();
          System.out.println(ResourceUsage.checkpointBytes(checkpoint));
        } else {
          System.out.println(ResourceUsage.liveHeapBytes());
        }
      }
    }
  }
}
