package io.freshet.cli.command;

import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonRunner;
import io.freshet.analysis.comparison.PolicyRankingCost;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.report.HtmlReport;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.cli.audit.TopicRecorder;
import io.freshet.cli.demo.DemoCluster;
import io.freshet.cli.demo.DemoPrinter;
import io.freshet.cli.demo.DemoRunResult;
import io.freshet.cli.output.OutputFiles;
import io.freshet.cli.output.PollDecisionsWriter;
import io.freshet.core.bound.StarvedSources;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.policy.Policies;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.core.text.UserText;
import io.freshet.flink.options.JobOptions;
import io.freshet.program.CommandLifetime;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code freshet demo}: runs Kafka, the Flink job and a simulated fleet in one process. */
@Command(
    name = "demo",
    description =
        "Run the whole loop in one process: Kafka, the Flink job, and a simulated or recorded"
            + " fleet.")
public final class DemoCommand extends Subcommand implements Callable<Integer> {
  private static final long DEFAULT_SLOTS = 2000;
  private static final String BASELINE = "round-robin";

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
    Path example =
        Path.of(System.getProperty("freshet.home", "."), "deploy/examples/warehouse.yaml");
    Path file = fleetFile != null || scenarioOptions.hasTrace() ? fleetFile : example;
    List<Path> inputs =
        Stream.concat(scenarioOptions.trace().stream(), Stream.ofNullable(file)).toList();
    OutputFiles.checkWritable(inputs, decisionsFile, recordFile, reportFile);
    Fleet fleet = file == null ? null : scenarioOptions.readFleet(file);
    Scenario scenario = withBudget(scenarioOptions.load(fleet, DEFAULT_SLOTS));
    FleetSettings settings = scenario.fleet().settings();
    List<String> names =
        (policies.isEmpty() ? Stream.of(settings.policy()) : policies.stream())
            .map(PolicyNames::check)
            .map(Policies::checkLive)
            .distinct()
            .toList();
    StarvedSources.warnings(scenario.fleet().with(settings.withPolicy(names.get(0))))
        .forEach(warning -> err().println("warning: " + warning));
    List<DemoRunResult> runs = runLive(scenario, names);
    if (runs.isEmpty()) {
      return 1;
    }
    RunResult baseline =
        names.contains(BASELINE)
            ? null
            : replay(scenario, List.of(BASELINE), false).outcomes().get(0).result();
    RunResult floor = new PolicyRankingCost(scenario).floor().orElse(null);
    DemoPrinter printer = new DemoPrinter(runs, baseline, floor, settings.slotLength());
    if (asJson) {
      printer.printJson(out(), summary);
    } else {
      printer.printTable(out(), summary);
    }
    if (reportFile != null) {
      List<String> compared =
          Stream.concat(names.stream(), Stream.of(BASELINE)).distinct().toList();
      Comparison all = replay(scenario, compared, true);
      String title = UserText.printable(String.valueOf(inputs.get(0).getFileName()));
      try (Writer page = OutputFiles.create(reportFile)) {
        new HtmlReport(title, all, settings.budget(), List.of(), List.of()).write(page);
      }
    }
    return 0;
  }

  /** Runs each policy through Kafka and Flink. Returns an empty list after Ctrl-C. */
  private List<DemoRunResult> runLive(Scenario scenario, List<String> names) throws IOException {
    List<DemoRunResult> runs = new ArrayList<>();
    try (CommandLifetime lifetime = new CommandLifetime();
        PollDecisionsWriter decisions = new PollDecisionsWriter(decisionsFile)) {
      DemoCluster demo = new DemoCluster(lifetime, parallelism, err());
      for (int i = 0; i < names.size() && !lifetime.isEnding(); i++) {
        runs.add(demo.run(scenario, names.get(i), i == 0 ? decisions : command -> {}));
      }
      if (lifetime.isEnding()) {
        return List.of();
      }
      if (recordFile != null) {
        err().println(TopicRecorder.record(demo.topicsOf(names.get(0)), recordFile));
      }
    }
    return runs;
  }

  /** Plays the scenario without Kafka or Flink, which gives the same decisions as a live run. */
  private static Comparison replay(Scenario scenario, List<String> names, boolean forReport) {
    int fleetBudget = scenario.fleet().settings().budget();
    List<Integer> budgets =
        forReport ? HtmlReport.budgetsAround(fleetBudget, scenario.fleet()) : List.of(fleetBudget);
    return new ComparisonRunner(scenario, done -> {})
        .compare(names, budgets, new ComparisonRunner.Details(fleetBudget, forReport, null));
  }

  private Scenario withBudget(Scenario scenario) {
    if (budget == null) {
      return scenario;
    }
    FlagRangeCheck.check("--budget", budget, 1, Limits.BUDGET);
    return scenario.with(scenario.fleet().settings().withBudget(budget));
  }
}
