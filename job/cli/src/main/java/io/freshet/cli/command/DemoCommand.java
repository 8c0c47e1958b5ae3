package io.freshet.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.analysis.simulation.Simulation;
import io.freshet.cli.audit.Recorder;
import io.freshet.cli.console.UserFiles;
import io.freshet.cli.demo.Demo;
import io.freshet.cli.demo.DemoPrinter;
import io.freshet.cli.demo.LiveRun;
import io.freshet.cli.embedded.Lifetime;
import io.freshet.cli.gateway.Scenario;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.fleet.Settings;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.policy.Policies;
import io.freshet.flink.options.Bounds;
import io.freshet.flink.options.FleetFile;
import io.freshet.flink.options.JobOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code freshet demo}. */
@Command(
    name = "demo",
    description =
        "Run the whole loop in one process: Kafka, the Flink job, and a simulated or recorded"
            + " fleet.")
public final class DemoCommand implements Runnable {
  private static final long DEFAULT_SLOTS = 2000;
  private static final String BASELINE = "round-robin";

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "FLEET",
      arity = "0..1",
      description = "The fleet file. Default: the trace's sources, or the example warehouse.")
  private @Nullable Path fleetFile;

  @Option(
      names = "--policy",
      split = ",",
      paramLabel = "NAME",
      description = "The policies to run, one after another. Default: the fleet's.")
  private List<String> policies = List.of();

  @Option(names = "--budget", paramLabel = "M", description = "Polls a slot. Default: the fleet's.")
  private @Nullable Integer budget;

  @Option(
      names = "--parallelism",
      paramLabel = "P",
      defaultValue = "1",
      description = "Flink's tasks for each operator. Default: ${DEFAULT-VALUE}.")
  private int parallelism;

  @Option(
      names = "--decisions",
      paramLabel = "FILE",
      description = "Write the first policy's commands as JSON Lines.")
  private @Nullable Path decisionsFile;

  @Option(
      names = "--record",
      paramLabel = "FILE",
      description = "Save the first policy's topics, for 'replay'.")
  private @Nullable Path recordFile;

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Option(names = "--summary", description = "Leave out the figures of each source.")
  private boolean summary;

  @Mixin private ScenarioOptions scenarioOptions;

  @Override
  public void run() {
    JobOptions.checkParallelism(parallelism);
    Scenario scenario = loadScenario();
    List<String> names =
        (policies.isEmpty() ? Stream.of(scenario.fleet().settings().policy()) : policies.stream())
            .map(PolicyNames::check)
            .map(Policies::checkLive)
            .distinct()
            .toList();
    PrintWriter err = spec.commandLine().getErr();
    List<LiveRun> runs = new ArrayList<>();
    try (Lifetime lifetime = new Lifetime();
        Writer decisions =
            decisionsFile == null ? Writer.nullWriter() : UserFiles.create(decisionsFile)) {
      Demo demo = new Demo(lifetime, parallelism, err);
      for (int i = 0; i < names.size() && !lifetime.isEnding(); i++) {
        runs.add(
            demo.run(
                scenario,
                names.get(i),
                i == 0 && decisionsFile != null ? writingTo(decisions) : Simulation.Observer.NONE));
      }
      if (lifetime.isEnding()) {
        return;
      }
      if (recordFile != null) {
        err.println(Recorder.record(demo.topicsOf(names.get(0)), recordFile));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    DemoPrinter printer =
        new DemoPrinter(runs, names.contains(BASELINE) ? null : scenario.simulate(BASELINE));
    if (asJson) {
      printer.printJson(spec.commandLine().getOut(), summary);
    } else {
      printer.printTable(spec.commandLine().getOut(), summary);
    }
  }

  private Scenario loadScenario() {
    Path file =
        fleetFile != null || scenarioOptions.hasTrace()
            ? fleetFile
            : Path.of(
                System.getProperty("freshet.home", "."), "deploy", "examples", "warehouse.yaml");
    Scenario scenario =
        scenarioOptions.load(file == null ? null : FleetFile.read(file), DEFAULT_SLOTS);
    if (budget == null) {
      return scenario;
    }
    Settings settings =
        scenario
            .fleet()
            .settings()
            .withBudget((int) Bounds.check("--budget", budget, 1, Limits.BUDGET));
    return new Scenario(
        scenario.fleet().with(settings), scenario.playbacks(), scenario.slots(), scenario.delay());
  }

  private static Simulation.Observer writingTo(Writer decisions) {
    return (command, scorecard) -> {
      try {
        decisions.write(new String(MessageWriter.write(command), UTF_8) + "\n");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    };
  }
}
