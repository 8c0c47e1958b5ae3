package io.freshet.bench.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.bench.ResultPrinter;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.program.TerminalTable;
import io.freshet.traces.Trace;
import io.freshet.traces.TraceReader;
import io.freshet.traces.TraceSettings;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.Playback;
import io.freshet.traces.rows.TimeSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The figures of docs/adaptive.md. They are costs, not times, so any machine gives the same. */
@Command(name = "policies", description = "The adaptive policy against the others.")
public final class PolicyBenchmark implements Callable<Integer> {
  private static final String ADAPTIVE = "adaptive";
  private static final List<String> POLICIES = List.of(ADAPTIVE, "intervals", "round-robin");
  private static final int GRENOBLE_NODES = 50;
  private static final int SHUFFLES = 40;
  private static final long SEED = 1;

  @Parameters(paramLabel = "FOLDER", description = "The folder that holds traces/ and reference/.")
  private Path folder = Path.of("");

  public static void main(String[] args) {
    System.exit(new CommandLine(new PolicyBenchmark()).execute(args));
  }

  @Override
  public Integer call() throws IOException {
    linkTraces();
    furtherLinks();
    paperSettings();
    buses();
    return 0;
  }

  private void linkTraces() throws IOException {
    JsonNode known = new ObjectMapper().readTree(folder.resolve("reference/links.json").toFile());
    TerminalTable table =
        new TerminalTable(
            2,
            "trace",
            "costs",
            ADAPTIVE,
            "intervals",
            "round-robin",
            "shuffled: adaptive",
            "intervals ",
            "round-robin ");
    List<double[]> rows = new ArrayList<>();
    for (String name :
        List.of("orbit-a", "grenoble-a", "lora", "orbit-b", "grenoble-b", "uptime")) {
      Trace trace = read("links/" + name + ".csv.gz", TraceSettings.UNSTATED);
      for (String costs : List.of("linear", "mixed")) {
        JsonNode figures = known.path(name).path(costs);
        double tuned = figures.path("tunedPoller").asDouble() - figures.path("floor").asDouble();
        List<Source> sources = sourcesIn("traces/links/" + name + "." + costs + ".fleet.json");
        PolicyTrial trial =
            new PolicyTrial(
                () -> trace.play(sources, SEED), 1, known.path(name).path("slots").asLong());
        double[] shuffled =
            geometricMeans(
                IntStream.range(0, SHUFFLES)
                    .mapToObj(seed -> trial.shuffled(seed).avoidableCosts(POLICIES))
                    .toList());
        double[] row =
            DoubleStream.concat(
                    DoubleStream.of(trial.avoidableCosts(POLICIES)), DoubleStream.of(shuffled))
                .map(cost -> cost / tuned)
                .toArray();
        rows.add(row);
        addRow(table, name, costs, row);
      }
    }
    addRow(table, "chosen on", "geometric mean", geometricMeans(rows.subList(0, 6)));
    addRow(table, "held out", "geometric mean", geometricMeans(rows.subList(6, 12)));
    addRow(table, "all", "geometric mean", geometricMeans(rows));
    ResultPrinter.print("Link traces: avoidable cost over the tuned poller's", table);
  }

  private static void addRow(TerminalTable table, String name, String costs, double[] figures) {
    table.row(Stream.concat(Stream.of(name, costs), DoubleStream.of(figures).boxed()).toArray());
  }

  /** Of each column. */
  private static double[] geometricMeans(List<double[]> rows) {
    return IntStream.range(0, rows.get(0).length)
        .mapToDouble(column -> geometricMean(rows.stream().mapToDouble(row -> row[column])))
        .toArray();
  }

  private void furtherLinks() {
    List<PolicyTrial> sinks = new ArrayList<>();
    for (int sink = 0; sink < GRENOBLE_NODES; sink++) {
      Trace trace = read("grenoble.k7.gz", TraceSettings.UNSTATED.withSink(String.valueOf(sink)));
      List<String> ids =
          trace.fleet(CostReader.parse("x")).sources().stream().map(Source::id).toList();
      PolicyTrial.COSTS.forEach(
          costs -> sinks.add(on(trace, PolicyTrial.sources(ids, costs, Source.UNSTATED))));
    }
    List<PolicyTrial> bursty = new ArrayList<>();
    for (int size : List.of(8, 30, 200)) {
      for (int outage : List.of(5, 50, 500)) {
        for (List<String> costs : PolicyTrial.COSTS) {
          List<Source> sources = PolicyTrial.sources(PolicyTrial.ids(size), costs, Source.UNSTATED);
          Playback links = BurstyLinks.of(sources, outage, bursty.size());
          bursty.add(new PolicyTrial(() -> links, 1 + size / 25, PolicyTrial.SLOTS));
        }
      }
    }
    TerminalTable table =
        new TerminalTable(2, "links", "against", "cases", "won", "geometric mean", "worst");
    compare("every K7 sink", sinks, table);
    compare("bursty", bursty, table);
    ResultPrinter.print("Further links: adaptive's avoidable cost over the other's", table);
  }

  private static void compare(String name, List<PolicyTrial> trials, TerminalTable table) {
    List<double[]> costs = trials.stream().map(trial -> trial.avoidableCosts(POLICIES)).toList();
    for (String rival : POLICIES.subList(1, POLICIES.size())) {
      double[] ratios =
          costs.stream().mapToDouble(cost -> cost[0] / cost[POLICIES.indexOf(rival)]).toArray();
      table.row(
          name,
          rival,
          ratios.length,
          DoubleStream.of(ratios).filter(ratio -> ratio < 1).count(),
          geometricMean(DoubleStream.of(ratios)),
          DoubleStream.of(ratios).max().orElseThrow());
    }
  }

  private void paperSettings() throws IOException {
    TerminalTable table = new TerminalTable(1, "setting", "whittle", "p stated", "p withheld");
    for (String name : "A1 A2 B1 B2 C1 C2 D1 D2 E1 E2 F1 F2".split(" ", -1)) {
      List<Source> sources = sourcesIn("reference/fleets/" + name + ".json");
      Playback links = new BernoulliLinks(sources, SEED);
      Playback withheld =
          Playback.ofLinks(
              sources.stream().map(s -> Source.of(s.id(), s.cost(), Source.UNSTATED)).toList(),
              (source, slot) -> links.poll(source, slot) != Playback.MISS);
      PolicyTrial stated = new PolicyTrial(() -> links, 1, PolicyTrial.SLOTS);
      double whittle = stated.run("whittle").meanCost();
      table.row(
          name,
          whittle,
          stated.run(ADAPTIVE).meanCost() / whittle,
          new PolicyTrial(() -> withheld, 1, PolicyTrial.SLOTS).run(ADAPTIVE).meanCost() / whittle);
    }
    ResultPrinter.print("The paper's settings: adaptive's cost over whittle's", table);
  }

  private void buses() {
    Duration slot = Duration.ofSeconds(10);
    Duration absence = Duration.ofMinutes(30);
    Trace log =
        read(
            "capmetro-2017-03-21.csv.gz",
            new TraceSettings(
                null, slot, null, null, absence, null, null, null, TimeSettings.UNSTATED));
    List<Source> buses = log.fleet(CostReader.parse("x")).sources();
    TerminalTable table = new TerminalTable(0, "budget", ADAPTIVE, "round-robin", "max-age");
    for (int budget : List.of(10, 30, 60)) {
      PolicyTrial trial = new PolicyTrial(() -> log.play(buses, SEED), budget, log.slots());
      table.row(
          budget,
          trial.run(ADAPTIVE).meanAge(),
          trial.run("round-robin").meanAge(),
          trial.run("max-age").meanAge());
    }
    ResultPrinter.print("CapMetro buses: mean age", table);
  }

  private Trace read(String name, TraceSettings settings) {
    return TraceReader.read(folder.resolve("traces").resolve(name), settings, note -> {});
  }

  private List<Source> sourcesIn(String file) throws IOException {
    return FleetReader.read(Files.readAllBytes(folder.resolve(file))).sources();
  }

  private static PolicyTrial on(Trace trace, List<Source> sources) {
    return new PolicyTrial(() -> trace.play(sources, SEED), 1, PolicyTrial.SLOTS);
  }

  private static double geometricMean(DoubleStream ratios) {
    return Math.exp(ratios.map(Math::log).average().orElseThrow());
  }
}
