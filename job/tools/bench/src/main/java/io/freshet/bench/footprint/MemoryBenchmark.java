package io.freshet.bench.footprint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.loop.BacklogGenerator;
import io.freshet.bench.loop.Testbed;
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

/** Heap, state and start-up by the size of the fleet, with the job alone in a 3 GiB heap. */
@Command(name = "memory", description = "Heap, checkpoint size and start-up, in a 3 GiB heap.")
public final class MemoryBenchmark implements Callable<Integer> {
  private static final int SMALL = 10_000;

  /** Enough for the policy to have learned something of nearly all of a million. */
  private static final int POLLS = 3_000_000;

  @Option(
      names = "--sources",
      split = ",",
      defaultValue = "1000000,10000000",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<Integer> sizes;

  private record Footprint(
      long heap, long heapRestored, long state, double startSeconds, double restoreSeconds) {}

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
    try (Testbed testbed = new Testbed()) {
      Footprint base = measure(testbed, SMALL);
      for (int size : sizes) {
        Footprint large = measure(testbed, size);
        long more = (long) size - SMALL;
        table.row(
            size,
            (large.heap - base.heap) / more,
            (large.heapRestored - base.heapRestored) / more,
            (large.state - base.state) / more,
            large.startSeconds,
            (large.startSeconds - base.startSeconds) * 1e6 / more,
            large.restoreSeconds);
      }
    }
    ResultPrinter.print("Bytes and microseconds for each source beyond the first 10,000", table);
    return 0;
  }

  private static Footprint measure(Testbed testbed, int size)
      throws IOException, InterruptedException {
    KafkaAccess kafka = testbed.newTopics();
    Workload workload = workloadOf(size);
    BacklogGenerator backlog = new BacklogGenerator(workload);
    var first = backlog.publish(1, false, kafka);
    Process probe =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx3g",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                MemoryProbe.class.getName(),
                kafka.servers(),
                kafka.prefix(),
                Integer.toString(size))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (TopicReader commands = new TopicReader(kafka, List.of(Topic.COMMANDS));
        BufferedWriter orders = probe.outputWriter(UTF_8)) {
      Remote remote = new Remote(orders, probe.inputReader(UTF_8));
      remote.ask("heap");
      double start = secondsUntil(first, remote, commands);
      BacklogGenerator.awaitLast(
          backlog.publish(Math.min(3 * size, POLLS) / workload.budget(), false, kafka), commands);
      long state = remote.ask("checkpoint");
      long heap = remote.ask("heap");
      remote.ask("stop");
      double restore = secondsUntil(backlog.publish(1, false, kafka), remote, commands);
      return new Footprint(heap, remote.ask("heap"), state, start, restore);
    } finally {
      probe.waitFor();
    }
  }

  /** From the order to start until the job has given the right command. */
  private static double secondsUntil(
      io.freshet.core.message.Command expected, Remote remote, TopicReader commands)
      throws IOException {
    long start = System.nanoTime();
    remote.ask("start");
    BacklogGenerator.awaitLast(expected, commands);
    return (System.nanoTime() - start) / 1e9;
  }

  private record Remote(BufferedWriter orders, BufferedReader answers) {
    long ask(String order) throws IOException {
      orders.write(order + "\n");
      orders.flush();
      return Long.parseLong(requireNonNull(answers.readLine(), "the job's JVM has ended"));
    }
  }
}
