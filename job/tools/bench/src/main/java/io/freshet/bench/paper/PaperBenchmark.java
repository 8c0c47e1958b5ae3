package io.freshet.bench.paper;

import io.freshet.analysis.paper.PaperExperiment;
import io.freshet.bench.ResultPrinter;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.NumberText;
import io.freshet.program.TerminalTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times recomputing the paper's tables in a cold JVM, and the cost bound of a huge fleet. */
@Command(
    name = "paper",
    description = "Time the paper's tables, and the lower bound of a huge fleet.")
public final class PaperBenchmark implements Callable<Integer> {
  private static final int MAX_SECONDS = 60;
  private static final List<String> SHAPES =
      List.of("x", "x^2", "x^1.5", "log(x)", "exp(0.001x)", "step(500)");

  @Option(
      names = "--sources",
      defaultValue = "1000000",
      description = "Of the huge fleet. Default: ${DEFAULT-VALUE}.")
  private int size;

  @Override
  public Integer call() {
    double tables =
        seconds(() -> Arrays.stream(PaperExperiment.values()).forEach(PaperExperiment::compute));
    Fleet fleet = distinctSources();
    ResultPrinter.print(
        "The solver on " + Runtime.getRuntime().availableProcessors() + " cores",
        new TerminalTable(1, "work", "seconds")
            .row("both tables (at most " + MAX_SECONDS + ")", tables)
            .row(
                "bound of " + NumberText.count(size, "distinct source"),
                seconds(() -> LowerBound.ofFleet(fleet))));
    return tables <= MAX_SECONDS ? 0 : 1;
  }

  private Fleet distinctSources() {
    SplittableRandom random = new SplittableRandom(1);
    List<Cost> costs = SHAPES.stream().map(CostReader::parse).toList();
    List<Source> sources = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      Cost cost = new Cost(random.nextDouble(1, 16), costs.get(i % costs.size()).shape());
      sources.add(Source.of("s" + i, cost, random.nextDouble(0.3, 1)));
    }
    return Fleet.of(FleetSettings.DEFAULTS.withBudget(Limits.BUDGET), sources);
  }

  private static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }
}
