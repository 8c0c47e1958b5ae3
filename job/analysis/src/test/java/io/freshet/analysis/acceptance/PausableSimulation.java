package io.freshet.analysis.acceptance;

import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.CellScheduler;
import io.freshet.traces.playback.LinkPlayback;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A simulation that a test can advance in steps, and that can drop the receipts of misses. */
final class PausableSimulation {
  final CellScheduler scheduler;
  final SimulatedFleet fleet;
  long secondPolls;
  long slot;

  private final boolean hearsMisses;
  private final Set<String> inFlight = new HashSet<>();

  PausableSimulation(LinkPlayback playback, int delay, boolean hearsMisses) {
    this(FleetSettings.DEFAULTS, playback, delay, hearsMisses);
  }

  PausableSimulation(
      FleetSettings settings, LinkPlayback playback, int delay, boolean hearsMisses) {
    this.scheduler = new CellScheduler(Source.DEFAULT_CELL, settings);
    this.fleet = new SimulatedFleet(playback, delay);
    this.hearsMisses = hearsMisses;
    fleet.begin(0, source -> scheduler.put(0, source), source -> {});
  }

  PausableSimulation until(long end) {
    for (; slot < end; slot++) {
      Tick tick = Tick.of(Source.DEFAULT_CELL, slot, Tick.UNSAID);
      Command command = scheduler.decide(slot == end - 1 ? tick.withMetrics() : tick);
      command.polls().forEach(poll -> secondPolls += inFlight.add(poll.source()) ? 0 : 1);
      for (Receipt receipt : fleet.play(command)) {
        inFlight.remove(receipt.source());
        if (hearsMisses || receipt.delivered()) {
          scheduler.receive(receipt);
        }
      }
    }
    return this;
  }

  boolean linkDown() {
    return scheduler.metrics().linkDown();
  }

  List<SourceResult> results() {
    return fleet.statistics().results(slot, slot);
  }

  /** Returns the mean age of the first {@code sources} sources. */
  double meanAge(int sources) {
    return results().stream().limit(sources).mapToDouble(SourceResult::meanAge).sum() / sources;
  }
}
