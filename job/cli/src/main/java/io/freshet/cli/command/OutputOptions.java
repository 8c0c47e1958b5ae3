package io.freshet.cli.command;

import io.freshet.cli.output.OutputFiles;
import io.freshet.core.text.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code replay} and {@code simulate} that choose output formats and files. */
final class OutputOptions {
  private static final Path STANDARD_OUTPUT = Path.of("-");

  @Option(names = "--json", description = "Print JSON instead of a table.")
  boolean asJson;

  @Option(names = "--summary", description = "Leave the single sources out.")
  boolean summary;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write a page with charts, which needs no network.")
  @Nullable Path report;

  @Option(
      names = "--watch",
      split = ",",
      paramLabel = "ID",
      description = "Sources whose age the report charts, besides the costliest.")
  List<String> watched = new ArrayList<>();

  @Option(names = "--csv", paramLabel = "FILE", description = "Write CSV; - for standard output.")
  @Nullable Path csv;

  @Option(
      names = "--decisions",
      paramLabel = "FILE",
      description = "Write one policy's commands as JSON Lines.")
  @Nullable Path decisions;

  boolean printsCsv() {
    return STANDARD_OUTPUT.equals(csv);
  }

  /** Checks, before any work starts, that the output files can be written safely. */
  void check(@Nullable Path... inputs) {
    if (asJson && printsCsv()) {
      throw new BadInputException("--json and --csv - both print; give --csv a file");
    }
    OutputFiles.checkWritable(
        Arrays.stream(inputs).filter(Objects::nonNull).toList(),
        report,
        printsCsv() ? null : csv,
        decisions);
  }
}
