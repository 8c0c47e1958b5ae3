package io.freshet.bench.replay;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Checks that the time of {@code freshet replay} grows linearly. It replays a log of 1 million rows
 * and one with the same devices for ten times as long, each in a new JVM with a 1 GiB heap.
 */
@Command(
    name = "replay",
    description = "A telemetry log of 10 million rows against one of 1 million, in each shape.")
public final class ReplayBenchmark implements Callable<Integer> {
  private static final Path HOME = Path.of(System.getProperty("freshet.home", "."));
  private static final int GROWTH = 10;
  private static final double MAX_RATIO = 12;

  @Option(
      names = "--rows",
      defaultValue = "1000000",
      description = "Of the shorter log. Default: ${DEFAULT-VALUE}.")
  private long rows;

  @Option(
      names = "--shape",
      split = ",",
      description = "Of ${COMPLETION-CANDIDATES}. Default: all.")
  private List<SyntheticLogFormat> shapes = List.of(SyntheticLogFormat.values());

  @Option(
      names = "--against",
      paramLabel = "FOLDER",
      description =
          "A checkout or archive of another version. Then the longer CSV log is replayed under"
              + " every policy by both.")
  private @Nullable Path rival;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (rival != null) {
      compareWith(rival);
      return 0;
    }
    // A short first run lets the launcher build the project before anything is timed.
    measure(SyntheticLogFormat.CSV, 10 * SyntheticLogFormat.DEVICES);
    double worst = 0;
    for (SyntheticLogFormat shape : shapes) {
      double shorter = measure(shape, rows);
      double longer = measure(shape, GROWTH * rows);
      System.out.printf(
          Locale.ROOT,
          "%-14s %,d rows in %.1f s; %d times as many in %.1f s, %.1f times as long (at most"
              + " %.0f)%n",
          shape,
          rows,
          shorter,
          GROWTH,
          longer,
          longer / shorter,
          MAX_RATIO);
      worst = Math.max(worst, longer / shorter);
    }
    return worst > MAX_RATIO ? 1 : 0;
  }

  /** Times this version and another alternately, after a short run that lets both build. */
  private void compareWith(Path other) throws IOException, InterruptedException {
    List<Path> versions = List.of(other, HOME);
    time(SyntheticLogFormat.CSV, 10 * SyntheticLogFormat.DEVICES, versions, List.of());
    double[] seconds =
        time(SyntheticLogFormat.CSV, GROWTH * rows, List.of(other, HOME, other, HOME), List.of());
    double theirs = (seconds[0] + seconds[2]) / 2;
    double ours = (seconds[1] + seconds[3]) / 2;
    System.out.printf(
        Locale.ROOT,
        "%,d rows under every policy: %.1f s, against %.1f s, which is %.2f of the time%n",
        GROWTH * rows,
        ours,
        theirs,
        ours / theirs);
  }

  private static double measure(SyntheticLogFormat shape, long rows)
      throws IOException, InterruptedException {
    return time(shape, rows, List.of(HOME), List.of("--policy=adaptive"))[0];
  }

  /** Writes one log, and returns the seconds that each installation takes to replay it. */
  private static double[] time(
      SyntheticLogFormat shape, long rows, List<Path> versions, List<String> flags)
      throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("freshet-log");
    try {
      Path log = folder.resolve("log");
      shape.write(log, rows);
      double[] seconds = new double[versions.size()];
      for (int run = 0; run < seconds.length; run++) {
        long start = System.nanoTime();
        int sources = replay(versions.get(run), log, flags).at("/policies/0/sources").size();
        seconds[run] = (System.nanoTime() - start) / 1e9;
        if (sources != SyntheticLogFormat.DEVICES) {
          throw new IllegalStateException(
              "replay found " + sources + " sources in the shape " + shape);
        }
      }
      return seconds;
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  private static JsonNode replay(Path version, Path log, List<String> flags)
      throws IOException, InterruptedException {
    Path errors = log.resolveSibling("errors");
    String launcher = version.resolve("deploy/freshet").toString();
    ProcessBuilder command = new ProcessBuilder(launcher, "replay", log.toString(), "--json");
    command.command().addAll(List.of("--slot-length=10s", "--budget=8"));
    command.command().addAll(flags);
    command.environment().put("FRESHET_JAVA_OPTS", "-Xmx1g");
    Process process = command.redirectError(errors.toFile()).start();
    byte[] printed = process.getInputStream().readAllBytes();
    if (process.waitFor() != 0) {
      throw new IllegalStateException("replay failed: " + Files.readString(errors));
    }
    return new ObjectMapper().readTree(printed);
  }
}
