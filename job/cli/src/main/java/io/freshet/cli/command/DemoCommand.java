package io.freshet.cli.command;

import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonRunner;
import io.freshet.analysis.comparison.CostMeasure;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.report.HtmlReport;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.cli.audit.Recorder;
import io.freshet.cli.demo.Demo;
import io.freshet.cli.demo.DemoPrinter;
import io.freshet.cli.demo.LiveRun;
import io.freshet.cli.output.DecisionsFile;
import io.freshet.cli.output.UserFiles;
import io.freshet.core.bound.StarvedSources;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.policy.Policies;
import io.freshet.core.text.FlagRange;
import io.freshet.core.text.UserText;
import io.freshet.flink.options.JobOptions;
import io.freshet.program.CommandLifetime;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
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
public final class DemoCommand implements Callable<Integer> {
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

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description =
          "Write a page with charts, from a replay of the same policies and link outcomes.")
  private @Nullable Path reportFile;

  @Option(names = "--json", description = "Print JSON.")
  private boolean asJson;

  @Option(names = "--summary", description = "Leave out the figures of each source.")
  private boolean summary;

  @Mixin private ScenarioOptions scenarioOptions;

  @Override
  public Integer call() throws IOException {
    JobOptions.checkParallelism(parallelism);
    Path file =
        fleetFile != null || scenarioOptions.hasTrace()
            ? fleetFile
            : Path.of(
                System.getProperty("freshet.home", "."), "deploy", "examples", "warehouse.yaml");
    List<Path> inputs =
        Stream.concat(scenarioOptions.trace().stream(), Stream.ofNullable(file)).toList();
    UserFiles.checkWritable(inputs, decisionsFile, recordFile, reportFile);
    Scenario scenario =
        withBudget(
            scenarioOptions.load(
                file == null ? null : scenarioOptions.readFleet(file), DEFAULT_SLOTS));
    List<String> names =
        (policies.isEmpty() ? Stream.of(scenario.fleet().settings().policy()) : policies.stream())
            .map(PolicyNames::check)
            .map(Policies::checkLive)
            .distinct()
            .toList();
    StarvedSources.warnings(
            scenario.fleet().with(scenario.fleet().settings().withPolicy(names.get(0))))
        .forEach(warning -> spec.commandLine().getErr().println("warning: " + warning));
    List<LiveRun> runs = runLive(scenario, names);
    if (runs.isEmpty()) {
      return 1;
    }
    RunResult baseline =
        names.contains(BASELINE)
            ? null
            : replay(scenario, List.of(BASELINE), false).outcomes().get(0).result();
    DemoPrinter printer =
        new DemoPrinter(
            runs,
            baseline,
            new CostMeasure(scenario).floor().orElse(null),
            scenario.fleet().settings().slotLength());
    if (asJson) {
      printer.printJson(spec.commandLine().getOut(), summary);
    } else {
      printer.printTable(spec.commandLine().getOut(), summary);
    }
    if (reportFile != null) {
      Comparison all =
          replay(
              scenario,
              Stream.concat(names.stream(), Stream.of(BASELINE)).distinct().toList(),
              true);
      try (Writer page = UserFiles.create(reportFile)) {
        new HtmlReport(
                UserText.printable(String.valueOf(inputs.get(0).getFileName())),
                all,
                scenario.fleet().settings().budget(),
                List.of(),
                List.of())
            .write(page);
      }
    }
    return 0;
  }

  /** Returns no runs if it was interrupted. */
  private List<LiveRun> runLive(Scenario scenario, List<String> names) throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    List<LiveRun> runs = new ArrayList<>();
    try (CommandLifetime lifetime = new CommandLifetime();
        DecisionsFile decisions = new DecisionsFile(decisionsFile)) {
      Demo demo = new Demo(lifetime, parallelism, err);
      for (int i = 0; i < names.size() && !lifetime.isEnding(); i++) {
        runs.add(demo.run(scenario, names.get(i), i == 0 ? decisions : command -> {}));
      }
      if (lifetime.isEnding()) {
        return List.of();
      }
      if (recordFile != null) {
        err.println(Recorder.record(demo.topicsOf(names.get(0)), recordFile));
      }
    }
    return runs;
  }

  /** The scenario with no Kafka or Flink in between, which makes no difference to a decision. */
  private static Comparison replay(Scenario scenario, List<String> names, boolean forReport) {
    int own = scenario.fleet().settings().budget();
    List<Integer> budgets =
        forReport ? HtmlReport.budgetsAround(own, scenario.fleet()) : List.of(own);
    return new ComparisonRunner(scenario, done -> {})
        .compare(names, budgets, new ComparisonRunner.Details(own, forReport, null));
  }

  private Scenario withBudget(Scenario scenario) {
    return budget == null
        ? scenario
        : scenario.with(
            scenario
                .fleet()
                .settings()
                .withBudget((int) FlagRange.check("--budget", budget, 1, Limits.BUDGET)));
  }
}
