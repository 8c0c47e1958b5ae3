package io.freshet.bench.policy;

import io.freshet.analysis.comparison.LinkDeliveryRates;
import io.freshet.analysis.simulation.IntervalScheduler;
import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.Playback;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A fleet on its links, to be played under one policy after another. */
record PolicyTrial(Supplier<Playback> playback, int budget, long slots) {
  static final int SLOTS = 30_000;

  /** The costs that made-up fleets take in turn: all alike, weighted, and partly quadratic. */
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

  /** The same links under shuffled ids, so that the first polls, and so all the luck, differ. */
  PolicyTrial shuffled(long seed) {
    Playback links = playback.get();
    List<String> ids = new ArrayList<>(ids(links.sources().size()));
    Collections.shuffle(ids, new Random(seed));
    List<Source> renamed =
        IntStream.range(0, ids.size())
            .mapToObj(
                i ->
                    Source.of(
                        ids.get(i), links.sources().get(i).cost(), links.sources().get(i).p()))
            .toList();
    return new PolicyTrial(
        () ->
            Playback.ofLinks(renamed, (source, slot) -> links.poll(source, slot) != Playback.MISS),
        budget,
        slots);
  }

  RunResult run(String policy) {
    Playback links = playback.get();
    FleetSettings settings = FleetSettings.DEFAULTS.withPolicy(policy).withBudget(budget);
    Scheduler scheduler =
        policy.equals("intervals")
            ? new IntervalScheduler(
                Source.DEFAULT_CELL,
                settings,
                IntervalScheduler.bestIntervals(Fleet.of(settings, links.sources())))
            : new LiveScheduler(Source.DEFAULT_CELL, settings);
    return new RunResult(
        policy,
        slots,
        Simulation.run(new SimulatedFleet(links, 0), scheduler, slots, Simulation.Observer.NONE));
  }

  /** Each policy's cost over that of polling everyone in every slot, on the living links. */
  double[] avoidableCosts(List<String> policies) {
    Playback links = playback.get();
    List<Integer> living = new ArrayList<>();
    double floor = 0;
    for (int source = 0; source < links.sources().size(); source++) {
      Cost cost = links.sources().get(source).cost();
      long sample = -1;
      long deliveries = 0;
      double sum = 0;
      for (long slot = 0; slot < slots; slot++) {
        sum += cost.at(slot - sample);
        if (links.poll(source, slot) != Playback.MISS) {
          sample = slot;
          deliveries++;
        }
      }
      if (deliveries >= LinkDeliveryRates.DEAD_BELOW * slots) {
        living.add(source);
        floor += sum / slots;
      }
    }
    double least = floor;
    return policies.stream()
        .map(policy -> run(policy).sources())
        .mapToDouble(
            results -> living.stream().mapToDouble(i -> results.get(i).meanCost()).sum() - least)
        .toArray();
  }
}
