package io.freshet.cli.command;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.traces.TraceWithFleet;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of {@code demo} and {@code gateway} that choose simulated links or a trace. */
public final class ScenarioOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Option(
      names = "--trace",
      paramLabel = "FILE",
      description = "Play a recorded trace, not simulated links.")
  private @Nullable Path trace;

  @Option(
      names = "--slots",
      paramLabel = "N",
      description = "How many slots to play. Default for a trace: its length.")
  private @Nullable Long slots;

  @Option(
      names = "--seed",
      paramLabel = "S",
      defaultValue = "1",
      description = "For the link outcomes. Default: ${DEFAULT-VALUE}.")
  private long seed;

  @Option(
      names = "--delay",
      paramLabel = "D",
      defaultValue = "0",
      description = "Slots that a receipt takes to come. Default: ${DEFAULT-VALUE}.")
  private int delay;

  @Mixin private TraceOptions traceOptions;

  Fleet readFleet(Path file) {
    return traceOptions.readFleet(file);
  }

  Optional<Path> trace() {
    return Optional.ofNullable(trace);
  }

  boolean hasTrace() {
    return trace != null;
  }

  /** Builds the scenario. The fleet may be null only with a trace, which names its own sources. */
  Scenario load(@Nullable Fleet fleet, long defaultSlots) {
    FlagRangeCheck.check("--delay", delay, 0, Limits.POLL_TIMEOUT);
    if (slots != null) {
      FlagRangeCheck.check("--slots", slots, 1, Limits.SLOT);
    }
    if (trace == null && traceOptions.isSlotLengthAuto()) {
      throw new BadInputException(
          "--slot-length auto needs a telemetry log; add --trace, or state the length");
    }
    if (trace == null) {
      if (fleet == null || fleet.size() == 0) {
        throw new BadInputException(
            "there is nothing to simulate; name a fleet file that has sources");
      }
      return Scenario.simulated(fleet, slots != null ? slots : defaultSlots, delay, seed);
    }
    Consumer<String> notes = note -> spec.commandLine().getErr().println("note: " + note);
    TraceWithFleet played = traceOptions.load(List.of(trace), fleet, notes);
    return new Scenario(played.fleet(), played.trace(), played.slots(slots, notes), delay, 1, seed);
  }
}
