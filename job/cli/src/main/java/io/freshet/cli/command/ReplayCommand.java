package io.freshet.cli.command;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.traces.TraceWithFleet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code freshet replay}: compares policies and budgets on a recorded trace. */
@Command(name = "replay", description = "Compare policies and budgets on a recorded trace.")
public final class ReplayCommand extends Subcommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "TRACE",
      arity = "1..*",
      description =
          "A link trace, K7 file, telemetry log or recording. Several files, a folder or a zip are"
              + " read as one.")
  private List<Path> traceFiles;

  @Option(
      names = "--fleet",
      paramLabel = "FLEET",
      description = "The sources that take part, and their costs. Default: all of the trace.")
  private @Nullable Path fleetFile;

  @Option(
      names = "--slots",
      paramLabel = "N",
      description = "Default: the length of the trace. More loops it, except for a telemetry log.")
  private @Nullable Long slots;

  @Option(
      names = "--audit",
      description = "Run a recording through the Flink job again, and compare the commands.")
  private boolean audit;

  @Mixin private ComparisonOptions options;
  @Mixin private OutputOptions output;
  @Mixin private TraceOptions traceOptions;

  @Override
  public Integer call() throws IOException {
    options.check();
    output.check(
        Stream.concat(traceFiles.stream(), Stream.ofNullable(fleetFile)).toArray(Path[]::new));
    if (audit && traceFiles.size() > 1) {
      throw new BadInputException("--audit takes one recording");
    }
    Path traceFile = traceFiles.get(0);
    if (slots != null) {
      FlagRangeCheck.check("--slots", slots, 1, Limits.SLOT);
    }
    ComparisonWorkflow run = new ComparisonWorkflow(this, options, output);
    Fleet stated = fleetFile == null ? null : traceOptions.readFleet(fleetFile);
    if (audit) {
      return ReplayAudit.run(this, traceFile, stated, options, output.asJson);
    }
    TraceWithFleet loaded = traceOptions.load(traceFiles, stated, run::note);
    long length = loaded.slots(slots, run::note);
    run.run(
        traceFile,
        new Scenario(loaded.fleet(), loaded.trace(), length, options.delay(), 1, options.seed()));
    return 0;
  }
}
