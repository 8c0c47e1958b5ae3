package io.freshet.cli.command;

import io.freshet.analysis.comparison.BudgetSearch;
import io.freshet.analysis.comparison.ComparedPolicies;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonRunner;
import io.freshet.analysis.comparison.PolicyRankingCost;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.report.CsvExport;
import io.freshet.analysis.report.HtmlReport;
import io.freshet.cli.output.ComparisonJson;
import io.freshet.cli.output.ComparisonPrinter;
import io.freshet.cli.output.JsonTrees;
import io.freshet.cli.output.OutputFiles;
import io.freshet.cli.output.PollDecisionsWriter;
import io.freshet.cli.output.Progress;
import io.freshet.core.bound.StarvedSources;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Compares policies on a scenario for {@code replay} or {@code simulate}, and prints results. */
final class ComparisonWorkflow {
  private final PrintWriter out;
  private final PrintWriter err;
  private final ComparisonOptions options;
  private final OutputOptions output;
  private final List<String> notes = new ArrayList<>();

  ComparisonWorkflow(Subcommand command, ComparisonOptions options, OutputOptions output) {
    this.out = command.out();
    this.err = command.err();
    this.options = options;
    this.output = output;
  }

  /** Prints a note to standard error now, and keeps it for the HTML report. */
  void note(String note) {
    notes.add(note);
    err.println("note: " + note);
  }

  /** Runs and prints the comparison, with the name of the {@code input} file as its title. */
  void run(Path input, Scenario scenario) throws IOException {
    List<Integer> budgets = options.budgets(scenario.fleet());
    List<String> policies = policies(scenario, budgets);
    check(scenario, policies, budgets);
    int mainBudget = Comparison.focus(scenario.fleet(), budgets);
    FleetSettings tightest = scenario.fleet().settings().withBudget(Collections.min(budgets));
    policies.stream()
        .map(tightest::withPolicy)
        .filter(StarvedSources::canHappenUnder)
        .limit(1)
        .flatMap(settings -> StarvedSources.warnings(scenario.fleet().with(settings)).stream())
        .forEach(this::note);
    PolicyRankingCost measure = new PolicyRankingCost(scenario);
    List<String> cautions = measure.warnings();
    if (!cautions.isEmpty()) {
      // Print the warnings now, since the comparison may take long and they may make it pointless.
      err.append("note: ").println(String.join(" ", cautions));
    }
    Comparison all =
        withSearch(compare(scenario, measure, policies, budgets, mainBudget), mainBudget);
    String title = UserText.printable(String.valueOf(input.getFileName()));
    print(title, all.at(budgets), mainBudget);
    if (output.report != null) {
      try (Writer file = OutputFiles.create(output.report)) {
        new HtmlReport(title, all, mainBudget, output.watched, notes).write(file);
      }
      err.println("Wrote " + UserText.printable(output.report.toString()));
    }
  }

  private List<String> policies(Scenario scenario, List<Integer> budgets) {
    if (!options.namedPolicies().isEmpty()) {
      return options.namedPolicies();
    }
    return output.decisions != null
        ? List.of(scenario.fleet().settings().policy())
        : ComparedPolicies.applicable(scenario, budgets);
  }

  private void check(Scenario scenario, List<String> policies, List<Integer> budgets) {
    Fleet fleet = scenario.fleet();
    if (fleet.size() == 0) {
      throw new BadInputException("the fleet has no sources; list some under sources");
    }
    if (output.decisions != null && policies.size() * budgets.size() > 1) {
      throw new BadInputException(
          "--decisions holds the commands of one policy at one budget; name just one of each");
    }
    for (String id : output.watched) {
      if (fleet.sources().stream().noneMatch(source -> source.id().equals(id))) {
        throw new BadInputException(
            "--watch: there is no source " + UserText.quoted(id) + "; check the id");
      }
    }
    ComparisonRunner.check(scenario, policies, budgets);
    if (output.report == null && !output.watched.isEmpty()) {
      note("--watch has no effect without --report");
    }
    if (scenario.delay() >= fleet.settings().pollTimeout()) {
      note(
          "with --delay %s every poll times out before its receipt arrives; a fleet file can raise pollTimeout from %s"
              .formatted(scenario.delay(), fleet.settings().pollTimeout()));
    }
  }

  private Comparison compare(
      Scenario scenario,
      PolicyRankingCost measure,
      List<String> policies,
      List<Integer> asked,
      int mainBudget)
      throws IOException {
    boolean reports = output.report != null;
    List<Integer> budgets =
        reports && asked.size() == 1
            ? HtmlReport.budgetsAround(mainBudget, scenario.fleet())
            : asked;
    long work = ComparisonRunner.work(scenario, policies.size() * budgets.size());
    try (PollDecisionsWriter decisions = new PollDecisionsWriter(output.decisions);
        Progress progress = new Progress(err, "Comparing", work)) {
      PollDecisionsWriter sink = output.decisions == null ? null : decisions;
      return new ComparisonRunner(scenario, measure, progress::update)
          .compare(policies, budgets, new ComparisonRunner.Details(mainBudget, reports, sink));
    }
  }

  /** Adds the least budget whose cost is near an unlimited one's. JSON and CSV output omit it. */
  private Comparison withSearch(Comparison comparison, int mainBudget) {
    boolean hasFindings = output.report != null || !(output.asJson || output.printsCsv());
    if (options.hasBudgets() || !hasFindings || !BudgetSearch.applies(comparison)) {
      return comparison;
    }
    Scenario scenario = comparison.scenario();
    // An estimate for the progress bar: one run for each policy, plus a binary search.
    int bisections = Integer.SIZE - Integer.numberOfLeadingZeros(scenario.fleet().size());
    long work = ComparisonRunner.work(scenario, comparison.ranked(mainBudget).size() + bisections);
    try (Progress progress = new Progress(err, "Searching for the budget", work)) {
      ComparisonRunner runner =
          new ComparisonRunner(scenario, comparison.measure(), progress::update);
      return comparison.with(BudgetSearch.from(comparison, mainBudget, runner));
    }
  }

  private void print(String title, Comparison comparison, int mainBudget) throws IOException {

    if (output.printsCsv()) {
      CsvExport.write(comparison, output.summary, out);
      return;
    }
    if (output.asJson) {
      JsonTrees.print(out, ComparisonJson.of(comparison, output.summary));
    } else {
      ComparisonPrinter.print(out, title, comparison, mainBudget, output.summary);
    }
    if (output.csv != null) {
      try (Writer file = OutputFiles.create(output.csv)) {
        CsvExport.write(comparison, output.summary, file);
      }
    }
  }
}
