package io.freshet.cli.command;

import io.freshet.analysis.comparison.BudgetSearch;
import io.freshet.analysis.comparison.ComparedPolicies;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonRunner;
import io.freshet.analysis.comparison.CostMeasure;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.report.CsvExport;
import io.freshet.analysis.report.HtmlReport;
import io.freshet.cli.output.ComparisonJson;
import io.freshet.cli.output.ComparisonTable;
import io.freshet.cli.output.DecisionsFile;
import io.freshet.cli.output.Progress;
import io.freshet.cli.output.UserFiles;
import io.freshet.core.bound.StarvedSources;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.program.JsonPrinter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** What {@code replay} and {@code simulate} do once they have a scenario: compare, and tell. */
final class ComparisonRun {
  private final CommandSpec spec;
  private final ComparisonOptions options;
  private final OutputOptions output;
  private final List<String> notes = new ArrayList<>();

  ComparisonRun(CommandSpec spec, ComparisonOptions options, OutputOptions output) {
    this.spec = spec;
    this.options = options;
    this.output = output;
  }

  /** Tells the user now, and again in the report. */
  void note(String note) {
    notes.add(note);
    spec.commandLine().getErr().println("note: " + note);
  }

  /** The results are named after {@code input}. */
  void run(Path input, Scenario scenario) throws IOException {
    List<Integer> budgets = options.budgets(scenario.fleet());
    List<String> policies = policies(scenario, budgets);
    check(scenario, policies, budgets);
    int focus = Comparison.focus(scenario.fleet(), budgets);
    policies.stream()
        .map(
            policy ->
                scenario.fleet().settings().withPolicy(policy).withBudget(Collections.min(budgets)))
        .filter(StarvedSources::canHappenUnder)
        .limit(1)
        .forEach(
            settings ->
                StarvedSources.warnings(scenario.fleet().with(settings)).forEach(this::note));
    CostMeasure measure = new CostMeasure(scenario);
    List<String> cautions = measure.warnings();
    if (!cautions.isEmpty()) {
      // Said now, since such a run can be long and in vain.
      spec.commandLine().getErr().append("note: ").println(String.join(" ", cautions));
    }
    Comparison all = withSearch(compare(scenario, measure, policies, budgets, focus), focus);
    String title = UserText.printable(String.valueOf(input.getFileName()));
    print(title, all.at(budgets), focus);
    if (output.report != null) {
      try (Writer file = UserFiles.create(output.report)) {
        new HtmlReport(title, all, focus, output.watched, notes).write(file);
      }
      spec.commandLine().getErr().println("Wrote " + UserText.printable(output.report.toString()));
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
          "with --delay "
              + scenario.delay()
              + " every poll times out before its receipt arrives; a fleet file can raise"
              + " pollTimeout from "
              + fleet.settings().pollTimeout());
    }
  }

  private Comparison compare(
      Scenario scenario, CostMeasure measure, List<String> policies, List<Integer> asked, int focus)
      throws IOException {
    boolean reports = output.report != null;
    List<Integer> budgets =
        reports && asked.size() == 1 ? HtmlReport.budgetsAround(focus, scenario.fleet()) : asked;
    long work = ComparisonRunner.work(scenario, policies.size() * budgets.size());
    try (DecisionsFile decisions = new DecisionsFile(output.decisions);
        Progress progress = new Progress(spec.commandLine().getErr(), "Comparing", work)) {
      return new ComparisonRunner(scenario, measure, progress::update)
          .compare(
              policies,
              budgets,
              new ComparisonRunner.Details(
                  focus, reports, output.decisions == null ? null : decisions));
    }
  }

  /** Only the findings have the answer, so output for programs does not wait for it. */
  private Comparison withSearch(Comparison comparison, int focus) {
    boolean hasFindings = output.report != null || !(output.asJson || output.printsCsv());
    if (options.hasBudgets() || !hasFindings || !BudgetSearch.applies(comparison)) {
      return comparison;
    }
    // About so many runs.
    int runs =
        comparison.ranked(focus).size()
            + Integer.SIZE
            - Integer.numberOfLeadingZeros(comparison.scenario().fleet().size());
    try (Progress progress =
        new Progress(
            spec.commandLine().getErr(),
            "Searching for the budget",
            ComparisonRunner.work(comparison.scenario(), runs))) {
      return comparison.with(
          BudgetSearch.from(
              comparison,
              focus,
              new ComparisonRunner(comparison.scenario(), comparison.measure(), progress::update)));
    }
  }

  private void print(String title, Comparison comparison, int focus) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (output.printsCsv()) {
      CsvExport.write(comparison, output.summary, out);
      return;
    }
    if (output.asJson) {
      JsonPrinter.print(out, json -> ComparisonJson.write(json, comparison, output.summary));
    } else {
      ComparisonTable.print(out, title, comparison, focus, output.summary);
    }
    if (output.csv != null) {
      try (Writer file = UserFiles.create(output.csv)) {
        CsvExport.write(comparison, output.summary, file);
      }
    }
  }
}
