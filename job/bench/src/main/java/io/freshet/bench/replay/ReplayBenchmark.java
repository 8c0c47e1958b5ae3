package io.freshet.bench.replay;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.cli.Freshet;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Replays a telemetry log of 1 million rows and one of 10 million, each through the command line in
 * a JVM of its own with a 1 GiB heap, and compares the times. The longer log has the same devices
 * for ten times as long, so both the rows and the slots are tenfold.
 */
@Command(
    name = "replay",
    description = "A telemetry log of 10 million rows against one of 1 million.")
public final class ReplayBenchmark implements Callable<Integer> {
  private static final int DEVICES = 1000;
  private static final int SECONDS_BETWEEN_ROWS = 120;
  private static final int GROWTH = 10;
  private static final double MOST_RATIO = 12;

  @Option(
      names = "--rows",
      defaultValue = "1000000",
      description = "Of the shorter log. Default: ${DEFAULT-VALUE}.")
  private long rows;

  @Override
  public Integer call() throws IOException, InterruptedException {
    double shorter = measure(rows);
    double ratio = measure(GROWTH * rows) / shorter;
    System.out.printf(
        Locale.ROOT,
        "%d times the rows took %.1f times as long (at most %.0f)%n",
        GROWTH,
        ratio,
        MOST_RATIO);
    return ratio > MOST_RATIO ? 1 : 0;
  }

  private static double measure(long rows) throws IOException, InterruptedException {
    Path log = Files.createTempFile("freshet-log", ".csv");
    try {
      write(log, rows);
      long start = System.nanoTime();
      JsonNode result = replay(log);
      double seconds = (System.nanoTime() - start) / 1e9;
      System.out.printf(
          Locale.ROOT,
          "%,d rows, %,d MB: %,d slots under %d policies in %.1f s%n",
          rows,
          Files.size(log) / 1_000_000,
          result.path("slots").asLong(),
          result.path("policies").size(),
          seconds);
      return seconds;
    } finally {
      Files.delete(log);
    }
  }

  /** Each device reports every two minutes or so, and the rows are only roughly in order. */
  private static void write(Path log, long rows) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    Instant start = Instant.parse("2026-03-01T00:00:00Z");
    try (BufferedWriter out = Files.newBufferedWriter(log)) {
      out.write("device_id,timestamp,battery\n");
      for (long row = 0; row < rows; row++) {
        long second =
            row / DEVICES * SECONDS_BETWEEN_ROWS + random.nextInt(2 * SECONDS_BETWEEN_ROWS);
        out.write(
            "meter-"
                + row % DEVICES
                + ","
                + start.plusSeconds(second)
                + ","
                + random.nextInt(100)
                + "\n");
      }
    }
  }

  private static JsonNode replay(Path log) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx1g",
                "-cp",
                System.getProperty("java.class.path"),
                Freshet.class.getName(),
                "replay",
                log.toString(),
                "--slot-length=10s",
                "--budget=8",
                "--json",
                "--summary")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    byte[] printed = process.getInputStream().readAllBytes();
    if (process.waitFor() != 0) {
      throw new IllegalStateException("replay ended with status " + process.exitValue());
    }
    return new ObjectMapper().readTree(printed);
  }
}
