package io.freshet.analysis.acceptance;

import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ComparisonRunner;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.CellSchedulerAdapter;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.LinkPlayback;
import java.util.List;

/** Test helpers that simulate a fleet under the Flink job's scheduler. */
final class SimulationRuns {
  static final int SLOTS = 30_000;
  static final long SEED = 1;

  private SimulationRuns() {}

  static RunResult of(String policy, LinkPlayback playback) {
    return of(policy, playback, 1, SLOTS);
  }

  static RunResult of(String policy, LinkPlayback playback, int budget, long slots) {
    FleetSettings settings = FleetSettings.DEFAULTS.withPolicy(policy).withBudget(budget);
    CellSchedulerAdapter scheduler = new CellSchedulerAdapter(Source.DEFAULT_CELL, settings);
    SimulatedFleet fleet = new SimulatedFleet(playback, 0);
    return new RunResult(
        policy, slots, Simulation.run(fleet, scheduler, slots, Simulation.Observer.NONE));
  }

  static Comparison compare(Scenario scenario, String... policies) {
    return new ComparisonRunner(scenario, done -> {})
        .compare(
            List.of(policies),
            List.of(scenario.fleet().settings().budget()),
            ComparisonRunner.Details.NONE);
  }

  /** Returns random links that deliver with each source's probability {@code p}. */
  static LinkPlayback.Links linksOf(List<Source> sources) {
    LinkPlayback links = new BernoulliLinks(sources, SEED);
    return (source, slot) -> links.poll(source, slot) != LinkPlayback.MISS;
  }

  static List<Source> withoutP(List<Source> sources) {
    return sources.stream().map(s -> Source.of(s.id(), s.cost(), Source.UNSTATED)).toList();
  }
}
