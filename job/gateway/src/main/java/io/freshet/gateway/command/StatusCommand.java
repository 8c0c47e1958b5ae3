package io.freshet.gateway.command;

import io.freshet.gateway.status.FleetStatus;
import io.freshet.gateway.status.StatusJson;
import io.freshet.gateway.status.StatusScreen;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import io.freshet.kafka.KafkaOptions;
import io.freshet.program.CommandLifetime;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code freshet status}: shows each cell's state and freshness, once or continually. */
@Command(
    name = "status",
    description =
        "Show whether the fleet is fresh, and which devices to look at. Exit status 1 if a cell has"
            + " stopped.")
public final class StatusCommand implements Callable<Integer> {
  private static final Duration REFRESH = Duration.ofSeconds(2);
  private static final String CLEAR_SCREEN = "\u001b[H\u001b[2J";

  @Spec private CommandSpec spec;

  @Mixin private KafkaOptions kafkaOptions;

  @Option(names = "--watch", description = "Show it anew every 2 s, until Ctrl-C.")
  private boolean watch;

  @Option(names = "--cell", paramLabel = "NAME", description = "Show just this cell.")
  private @Nullable String cell;

  @Option(
      names = "--stopped-after",
      paramLabel = "TIME",
      description =
          "A cell has stopped after so long with no command. Default: three of its slots and 5s.")
  private @Nullable Duration stoppedAfter;

  @Option(names = "--json", description = "Print JSON; with --watch, one line each time.")
  private boolean asJson;

  @Override
  public Integer call() {
    KafkaAccess kafka = kafkaOptions.access();
    try (CommandLifetime lifetime = new CommandLifetime()) {
      FleetStatus fleet = lifetime.own(new FleetStatus(kafka, stoppedAfter));
      fleet.load();
      if (cell != null) {
        fleet.select(cell);
      }
      print(fleet);
      while (watch && !lifetime.awaitEnd(REFRESH)) {
        fleet.refresh();
        print(fleet);
      }
      return fleet.isRunning() ? 0 : 1;
    } catch (KafkaException e) {
      throw KafkaFailure.of(kafka, e);
    }
  }

  private void print(FleetStatus fleet) {
    PrintWriter out = spec.commandLine().getOut();
    if (asJson) {
      out.println(watch ? StatusJson.of(fleet).toString() : StatusJson.of(fleet).toPrettyString());
    } else {
      if (watch) {
        out.print(Boolean.getBoolean("freshet.screen") ? CLEAR_SCREEN : System.lineSeparator());
      }
      StatusScreen.print(out, fleet);
    }
    out.flush();
  }
}
