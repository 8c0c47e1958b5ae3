package io.freshet.bench.policy;

import io.freshet.analysis.comparison.LinkDeliveryRates;
import io.freshet.analysis.simulation.CellSchedulerAdapter;
import io.freshet.analysis.simulation.IntervalScheduler;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A fleet with fixed link outcomes, on which several policies are run for comparison. */
record PolicyTrial(Supplier<LinkPlayback> playback, int budget, long slots) {
  static final int SLOTS = 30_000;

  /** Three sets of costs for synthetic fleets: all equal, weighted, and partly quadratic. */
  static final List<List<String>> COSTS =
      List.of(
          List.of("x"), List.of("x", "4*x", "2*x", "16*x"), List.of("x", "4*x", "0.2*x^2", "16*x"));

  static List<Source> sources(List<String> ids, List<String> costs, double p) {
    return IntStream.range(0, ids.size())
        .mapToObj(i -> Source.of(ids.get(i), CostReader.parse(costs.get(i % costs.size())), p))
        .toList();
  }

  static List<String> ids(int count) {
    return IntStream.range(0, count).mapToObj(i -> "s" + i).toList();
  }

  /** The same trial with shuffled ids, which changes the order of the first polls. */
  PolicyTrial shuffled(long seed) {
    LinkPlayback links = playback.get();
    List<String> ids = new ArrayList<>(ids(links.sources().size()));
    Collections.shuffle(ids, new Random(seed));
    List<Source> renamed = new ArrayList<>();
    for (Source source : links.sources()) {
      renamed.add(Source.of(ids.get(renamed.size()), source.cost(), source.p()));
    }
    return new PolicyTrial(() -> withSources(links, renamed), budget, slots);
  }

  /** The same link outcomes, for sources that have other ids or another stated {@code p}. */
  static LinkPlayback withSources(LinkPlayback links, List<Source> sources) {
    return LinkPlayback.ofLinks(
        sources, (source, slot) -> links.poll(source, slot) != LinkPlayback.MISS);
  }

  RunResult run(String policy) {
    LinkPlayback links = playback.get();
    FleetSettings settings = FleetSettings.DEFAULTS.withPolicy(policy).withBudget(budget);
    Scheduler scheduler =
        policy.equals("intervals")
            ? new IntervalScheduler(
                Source.DEFAULT_CELL,
                settings,
                IntervalScheduler.bestIntervals(Fleet.of(settings, links.sources())))
            : new CellSchedulerAdapter(Source.DEFAULT_CELL, settings);
    return new RunResult(
        policy,
        slots,
        Simulation.run(new SimulatedFleet(links, 0), scheduler, slots, Simulation.Observer.NONE));
  }

  /** Each policy's cost above that of polling every slot, on links that deliver 1% or more. */
  double[] avoidableCosts(List<String> policies) {
    ToDoubleFunction<double[]> avoidable = avoidableCostOnLinksOf(LinkDeliveryRates.DEAD_BELOW);
    return policies.stream().map(this::meanCosts).mapToDouble(avoidable).toArray();
  }

  double[] meanCosts(String policy) {
    return run(policy).sources().stream().mapToDouble(SourceResult::meanCost).toArray();
  }

  /**
   * Returns a function that sums the sources' mean costs over the links that deliver at least
   * {@code minDeliveryRate}, and subtracts what those would cost if each were polled in every slot.
   */
  ToDoubleFunction<double[]> avoidableCostOnLinksOf(double minDeliveryRate) {
    LinkPlayback links = playback.get();
    Map<Integer, Double> floors = new TreeMap<>();
    for (int source = 0; source < links.sources().size(); source++) {
      Cost cost = links.sources().get(source).cost();
      long sample = -1;
      long deliveries = 0;
      double sum = 0;
      for (long slot = 0; slot < slots; slot++) {
        sum += cost.at(slot - sample);
        if (links.poll(source, slot) != LinkPlayback.MISS) {
          sample = slot;
          deliveries++;
        }
      }
      if (deliveries >= minDeliveryRate * slots) {
        floors.put(source, sum / slots);
      }
    }
    return costs ->
        floors.entrySet().stream().mapToDouble(f -> costs[f.getKey()] - f.getValue()).sum();
  }
}
