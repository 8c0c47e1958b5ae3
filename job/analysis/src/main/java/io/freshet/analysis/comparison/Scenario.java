package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.Trace;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.playback.StatelessRandom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fleet, links and run length that all policies of a comparison face.
 *
 * @param trace null for independent links that deliver with each source's {@code p}
 * @param delay the number of slots from a poll to its receipt
 * @param runs how many times the simulation is repeated with different random draws
 */
public record Scenario(
    Fleet fleet, @Nullable Trace trace, long slots, int delay, int runs, long seed) {
  /** Creates a scenario of a single run on simulated, independent links. */
  public static Scenario simulated(Fleet fleet, long slots, int delay, long seed) {
    return new Scenario(fleet, null, slots, delay, 1, seed);
  }

  /** Summarises the scenario in one line, for the heading of a table or report. */
  public String describe(List<Integer> budgets) {
    SlotLength slotLength = fleet.settings().slotLength();
    int cells = fleet.cells().size();
    return (trace == null ? "simulated links" : trace.kind())
        + ", "
        + NumberText.count(fleet.size(), "source")
        + (cells > 1 ? " in " + NumberText.count(cells, "cell") : "")
        + ", "
        + NumberText.count(slots, "slot")
        + (slotLength.isStated() ? " of " + slotLength : "")
        + (trace != null && slots > trace.slots()
            ? " (looped after " + NumberText.count(trace.slots(), "slot") + ")"
            : "")
        + (budgets.size() == 1 ? ", budget " + budgets.get(0) : "")
        + (delay > 0 ? ", receipts " + NumberText.count(delay, "slot") + " late" : "")
        + (runs > 1 ? ", mean of " + NumberText.count(runs, "run") : "");
  }

  Fleet fleetWithBudget(int budget) {
    return fleet.with(fleet.settings().withBudget(budget));
  }

  public Scenario with(FleetSettings settings) {
    return new Scenario(fleet.with(settings), trace, slots, delay, runs, seed);
  }

  /** Returns all sources, cell by cell. Results refer to a source by its index in this list. */
  public List<Source> sources() {
    return fleet.cells().values().stream().flatMap(cell -> cell.sources().stream()).toList();
  }

  /** Whether link quality is known. False for a telemetry log, which holds only sample times. */
  public boolean showsLinks() {
    return trace == null || trace.reportingInterval().isEmpty();
  }

  /** Returns a run's seed. Run 0 keeps {@code seed}, so its links match {@code freshet demo}. */
  long seedOf(int run) {
    return run == 0 ? seed : StatelessRandom.key(seed, "run " + run);
  }

  /** Starts a playback of one cell's links for the given run, counted from 0. */
  public LinkPlayback playback(List<Source> cell, int run) {
    return trace == null ? new BernoulliLinks(cell, seedOf(run)) : trace.play(cell, seedOf(run));
  }
}
