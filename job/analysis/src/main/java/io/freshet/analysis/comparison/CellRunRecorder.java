package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.core.message.Command;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Simulates one cell once, recording its commands, estimation errors, chart data and progress. */
final class CellRunRecorder implements Simulation.Observer {
  private static final int PROGRESS_STEP_SLOTS = 256;

  private final long slots;
  private final Simulation.Observer processes;
  private final @Nullable Consumer<Command> decisions;
  private final @Nullable RunChartData history;
  private final LongConsumer progress;
  private long reported;

  /** {@code progress} receives the number of slots simulated since its previous call. */
  CellRunRecorder(
      long slots,
      Simulation.Observer processes,
      @Nullable Consumer<Command> decisions,
      @Nullable RunChartData history,
      LongConsumer progress) {
    this.slots = slots;
    this.processes = processes;
    this.decisions = decisions;
    this.history = history;
    this.progress = progress;
  }

  /** Runs the simulation. {@code first} is the fleet-wide index of the cell's first source. */
  List<SourceResult> play(SimulatedFleet fleet, int first, Scheduler scheduler) {
    if (history != null) {
      history.watch(first, fleet.statistics());
    }
    List<SourceResult> results = Simulation.run(fleet, scheduler, slots, this);
    if (history != null) {
      history.reach(slots, fleet.statistics());
    }
    return results;
  }

  @Override
  public void onSlot(Command command, SourceStatistics statistics) {
    if (decisions != null) {
      decisions.accept(command);
    }
    processes.onSlot(command, statistics);
    if (history != null) {
      history.reach(command.slot(), statistics);
    }
    long done = command.slot() + 1;
    if (done - reported >= PROGRESS_STEP_SLOTS || done == slots) {
      progress.accept(done - reported);
      reported = done;
    }
  }

  @Override
  public long nextWanted(long slot) {
    long needed = history == null ? slots - 1 : history.nextBucketAfter(slot);
    return decisions != null ? slot + 1 : Math.min(needed, processes.nextWanted(slot));
  }
}
