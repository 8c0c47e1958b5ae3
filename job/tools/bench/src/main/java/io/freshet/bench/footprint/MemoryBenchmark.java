package io.freshet.bench.footprint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.loop.BacklogGenerator;
import io.freshet.bench.loop.KafkaFlinkTestbed;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.program.TerminalTable;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Measures heap use, checkpoint size and start-up time per source, in a separate 3 GiB JVM. */
@Command(name = "memory", description = "Heap, checkpoint size and start-up, in a 3 GiB heap.")
public final class MemoryBenchmark implements Callable<Integer> {
  private static final int BASELINE_SOURCES = 10_000;

  /** Enough polls for the policy to have state for nearly all of a million sources. */
  private static final int MAX_POLLS = 3_000_000;

  @Option(
      names = "--sources",
      split = ",",
      defaultValue = "1000000,10000000",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<Integer> sizes;

  private record Footprint(
      long heapBytes,
      long restoredHeapBytes,
      long stateBytes,
      double startSeconds,
      double restoreSeconds) {}

  static Workload workloadOf(int size) {
    return new Workload(size, 1000, true, "adaptive");
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    TerminalTable table =
        new TerminalTable(
            0,
            "sources",
            "heap bytes",
            "restored",
            "state bytes",
            "start s",
            "start us",
            "restore s");
    try (KafkaFlinkTestbed testbed = new KafkaFlinkTestbed()) {
      Footprint base = measure(testbed, BASELINE_SOURCES);
      for (int size : sizes) {
        Footprint large = measure(testbed, size);
        long extraSources = (long) size - BASELINE_SOURCES;
        table.row(
            size,
            (large.heapBytes - base.heapBytes) / extraSources,
            (large.restoredHeapBytes - base.restoredHeapBytes) / extraSources,
            (large.stateBytes - base.stateBytes) / extraSources,
            large.startSeconds,
            (large.startSeconds - base.startSeconds) * 1e6 / extraSources,
            large.restoreSeconds);
      }
    }
    ResultPrinter.print("Bytes and microseconds for each source beyond the first 10,000", table);
    return 0;
  }

  private static Footprint measure(KafkaFlinkTestbed testbed, int size)
      throws IOException, InterruptedException {
    KafkaAccess kafka = testbed.newTopics();
    Workload workload = workloadOf(size);
    BacklogGenerator backlog = new BacklogGenerator(workload);
    var first = backlog.publish(1, false, kafka);
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx3g",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                MeasuredJobProcess.class.getName(),
                kafka.servers(),
                kafka.prefix(),
                Integer.toString(size))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
        BufferedWriter requests = process.outputWriter(UTF_8)) {
      JobProcessClient client = new JobProcessClient(requests, process.inputReader(UTF_8));
      client.ask("heap");
      double start = secondsToStart(first, client, commands);
      BacklogGenerator.awaitCommand(
          backlog.publish(Math.min(3 * size, MAX_POLLS) / workload.budget(), false, kafka),
          commands);
      long stateBytes = client.ask("checkpoint");
      long heapBytes = client.ask("heap");
      client.ask("stop");
      double restore = secondsToStart(backlog.publish(1, false, kafka), client, commands);
      return new Footprint(heapBytes, client.ask("heap"), stateBytes, start, restore);
    } finally {
      process.waitFor();
    }
  }

  /** Starts the job, and returns the seconds until it has published the expected command. */
  private static double secondsToStart(
      io.freshet.core.message.Command expected, JobProcessClient client, TopicReader commands)
      throws IOException {
    long startNanos = System.nanoTime();
    client.ask("start");
    BacklogGenerator.awaitCommand(expected, commands);
    return (System.nanoTime() - startNanos) / 1e9;
  }

  private record JobProcessClient(BufferedWriter requests, BufferedReader answers) {
    long ask(String request) throws IOException {
      requests.write(request + "\n");
      requests.flush();
      return Long.parseLong(requireNonNull(answers.readLine(), "the job's JVM has ended"));
    }
  }
}
