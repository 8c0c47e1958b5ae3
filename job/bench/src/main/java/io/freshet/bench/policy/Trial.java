package io.freshet.bench.policy;

import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.analysis.simulation.Playback;
import io.freshet.analysis.simulation.PlayedFleet;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.core.cost.Costs;
import io.freshet.core.fleet.Settings;
import io.freshet.core.fleet.Source;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A fleet on its links, to be played under one policy after another. */
record Trial(Supplier<Playback> playback, int budget, long slots) {
  static final int SLOTS = 30_000;

  /** The costs that made-up fleets take in turn: all alike, weighted, and partly quadratic. */
  static final List<List<String>> COSTS =
      List.of(
          List.of("x"), List.of("x", "4*x", "2*x", "16*x"), List.of("x", "4*x", "0.2*x^2", "16*x"));

  static List<Source> sources(List<String> ids, List<String> costs, double p) {
    return IntStream.range(0, ids.size())
        .mapToObj(i -> Source.of(ids.get(i), Costs.parse(costs.get(i % costs.size())), p))
        .toList();
  }

  static List<String> ids(int count) {
    return IntStream.range(0, count).mapToObj(i -> "s" + i).toList();
  }

  RunResult run(String policy) {
    Settings settings = Settings.DEFAULTS.withPolicy(policy).withBudget(budget);
    return new RunResult(
        policy,
        slots,
        Simulation.run(
            new PlayedFleet(playback.get(), 0),
            new LiveScheduler(Source.DEFAULT_CELL, settings),
            slots,
            Simulation.Observer.NONE));
  }

  /** The summed cost of the sources whose links are up in a tenth of the slots or more. */
  double scoredCost(String policy) {
    Playback links = playback.get();
    Set<String> scored =
        IntStream.range(0, links.sources().size())
            .filter(source -> 10 * slotsUp(links, source) >= slots)
            .mapToObj(source -> links.sources().get(source).id())
            .collect(Collectors.toSet());
    return run(policy).sources().stream()
        .mapToDouble(source -> scored.contains(source.id()) ? source.meanCost() : 0)
        .sum();
  }

  private long slotsUp(Playback links, int source) {
    return LongStream.range(0, slots)
        .filter(slot -> links.poll(source, slot) != Playback.MISS)
        .count();
  }
}
