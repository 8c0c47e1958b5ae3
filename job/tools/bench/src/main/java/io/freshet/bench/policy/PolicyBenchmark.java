package io.freshet.bench.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.bench.ResultPrinter;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.program.TerminalTable;
import io.freshet.traces.Trace;
import io.freshet.traces.TraceReader;
import io.freshet.traces.TraceSettings;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.rows.TimestampOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Measures the figures of docs/adaptive.md. They are costs, so every machine gives the same. */
@Command(name = "policies", description = "The adaptive policy against the others.")
public final class PolicyBenchmark implements Callable<Integer> {
  private static final String ADAPTIVE = "adaptive";
  private static final List<String> POLICIES = List.of(ADAPTIVE, "intervals", "round-robin");
  private static final int GRENOBLE_NODES = 50;
  private static final int SHUFFLES = 40;
  private static final long SEED = 1;

  @Parameters(paramLabel = "FOLDER", description = "The folder that holds traces/ and reference/.")
  private Path folder = Path.of("");

  @Override
  public Integer call() throws IOException {
    randomSample();
    linkTraces();
    serialBuses();
    furtherLinks();
    paperSettings();
    cityBuses();
    return 0;
  }

  private void randomSample() throws IOException {
    Map<String, List<Double>> ratios = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> known : reference("sample").properties()) {
      String name = "sample/" + known.getKey();
      Trace trace = read(name + ".csv.gz", TraceSettings.UNSTATED);
      for (String costs : List.of("linear", "mixed")) {
        PolicyTrial trial = on(trace, sourcesIn("traces/" + name + "." + costs + ".fleet.json"));
        compareWithPollers(
            trial,
            tunedAvoidableCost(known.getValue().path(costs)),
            (row, ratio) -> ratios.computeIfAbsent(row, key -> new ArrayList<>()).add(ratio));
      }
    }
    TerminalTable table =
        new TerminalTable(1, "links counted, and rival", "geometric mean", "median", "worst");
    for (Map.Entry<String, List<Double>> row : ratios.entrySet()) {
      double[] sorted = row.getValue().stream().mapToDouble(ratio -> ratio).sorted().toArray();
      double median = (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
      table.row(
          row.getKey(), geometricMean(DoubleStream.of(sorted)), median, sorted[sorted.length - 1]);
    }
    ResultPrinter.print("Random sample: adaptive's avoidable cost over the rival's", table);
  }

  /** Compares adaptive with each rival. Reruns the pollers: stored results lack per-link costs. */
  private static void compareWithPollers(
      PolicyTrial trial, double referenceCost, ObjDoubleConsumer<String> ratios) {
    ToDoubleFunction<double[]> living = trial.avoidableCostOnLinksOf(0.01);
    ToDoubleFunction<double[]> healthy = trial.avoidableCostOnLinksOf(0.5);
    List<double[]> pollers =
        TunedPoller.radioSettings().stream()
            .map(poller -> poller.meanCosts(trial.playback().get(), trial.slots()))
            .toList();
    double[] tuned = Collections.min(pollers, Comparator.comparingDouble(living));
    double[] adaptive = trial.meanCosts(ADAPTIVE);
    double onLiving = living.applyAsDouble(adaptive);
    double onHealthy = healthy.applyAsDouble(adaptive);
    double bestOnHealthy = pollers.stream().mapToDouble(healthy).min().orElseThrow();
    ratios.accept("1%: reference poller", onLiving / referenceCost);
    ratios.accept("1%: tuned poller", onLiving / living.applyAsDouble(tuned));
    ratios.accept(
        "1%: round-robin", onLiving / living.applyAsDouble(trial.meanCosts("round-robin")));
    ratios.accept("50%: the same tuned poller", onHealthy / healthy.applyAsDouble(tuned));
    ratios.accept("50%: poller tuned for these alone", onHealthy / bestOnHealthy);
  }

  private static double tunedAvoidableCost(JsonNode reference) {
    return reference.path("tunedPoller").asDouble() - reference.path("floor").asDouble();
  }

  private void linkTraces() throws IOException {
    JsonNode known = reference("links");
    String headings =
        "trace,costs,adaptive,intervals,round-robin,shuffled: adaptive,intervals ,round-robin ";
    TerminalTable table = new TerminalTable(2, headings.split(",", -1));
    List<double[]> rows = new ArrayList<>();
    for (String name :
        List.of("orbit-a", "grenoble-a", "lora", "orbit-b", "grenoble-b", "uptime")) {
      Trace trace = read("links/" + name + ".csv.gz", TraceSettings.UNSTATED);
      for (String costs : List.of("linear", "mixed")) {
        double tuned = tunedAvoidableCost(known.path(name).path(costs));
        List<Source> sources = sourcesIn("traces/links/" + name + "." + costs + ".fleet.json");
        PolicyTrial trial = on(trace, sources);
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

  private void serialBuses() throws IOException {
    TerminalTable table = new TerminalTable(2, "bus", "", ADAPTIVE, "intervals", "round-robin");
    List<double[]> rows = new ArrayList<>();
    for (Map.Entry<String, JsonNode> known : reference("buses").properties()) {
      Trace trace = read("buses/" + known.getKey() + ".csv.gz", TraceSettings.UNSTATED);
      List<Source> units = sourcesIn("traces/buses/" + known.getKey() + ".fleet.json");
      PolicyTrial trial =
          new PolicyTrial(
              () -> trace.play(units, SEED), 1, known.getValue().path("slots").asLong());
      double tuned = tunedAvoidableCost(known.getValue());
      rows.add(DoubleStream.of(trial.avoidableCosts(POLICIES)).map(cost -> cost / tuned).toArray());
      addRow(table, known.getKey(), "", rows.get(rows.size() - 1));
    }
    addRow(table, "all", "geometric mean", geometricMeans(rows));
    ResultPrinter.print("Serial buses: avoidable cost over the tuned poller's", table);
  }

  private static void addRow(TerminalTable table, String name, String costs, double[] figures) {
    table.row(Stream.concat(Stream.of(name, costs), DoubleStream.of(figures).boxed()).toArray());
  }

  private static double[] geometricMeans(List<double[]> rows) {
    return IntStream.range(0, rows.get(0).length)
        .mapToDouble(column -> geometricMean(rows.stream().mapToDouble(row -> row[column])))
        .toArray();
  }

  private void furtherLinks() {
    List<PolicyTrial> sinks = new ArrayList<>();
    for (int sink = 0; sink < GRENOBLE_NODES; sink++) {
      Trace trace = read("grenoble.k7.gz", TraceSettings.UNSTATED.withSink(String.valueOf(sink)));
      List<String> ids = trace.fleet(Cost.AGE).sources().stream().map(Source::id).toList();
      PolicyTrial.COSTS.forEach(
          costs -> sinks.add(on(trace, PolicyTrial.sources(ids, costs, Source.UNSTATED))));
    }
    List<PolicyTrial> bursty = new ArrayList<>();
    for (int size : List.of(8, 30, 200)) {
      for (int outage : List.of(5, 50, 500)) {
        for (List<String> costs : PolicyTrial.COSTS) {
          List<Source> sources = PolicyTrial.sources(PolicyTrial.ids(size), costs, Source.UNSTATED);
          LinkPlayback links = BurstyLinks.of(sources, outage, bursty.size());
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
      LinkPlayback links = new BernoulliLinks(sources, SEED);
      List<Source> withoutP =
          sources.stream().map(s -> Source.of(s.id(), s.cost(), Source.UNSTATED)).toList();
      PolicyTrial withheld =
          new PolicyTrial(() -> PolicyTrial.withSources(links, withoutP), 1, PolicyTrial.SLOTS);
      PolicyTrial stated = new PolicyTrial(() -> links, 1, PolicyTrial.SLOTS);
      double whittle = stated.run("whittle").meanCost();
      double ratio = stated.run(ADAPTIVE).meanCost() / whittle;
      table.row(name, whittle, ratio, withheld.run(ADAPTIVE).meanCost() / whittle);
    }
    ResultPrinter.print("The paper's settings: adaptive's cost over whittle's", table);
  }

  private void cityBuses() {
    Duration slot = Duration.ofSeconds(10);
    Duration absence = Duration.ofMinutes(30);
    Trace log =
        read(
            "capmetro-2017-03-21.csv.gz",
            new TraceSettings(
                null, slot, null, null, absence, null, null, null, TimestampOptions.UNSTATED));
    List<Source> buses = log.fleet(Cost.AGE).sources();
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

  private JsonNode reference(String name) throws IOException {
    return new ObjectMapper().readTree(folder.resolve("reference/" + name + ".json").toFile());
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
