package io.freshet.analysis.simulation;

import io.freshet.core.message.Command;
import java.util.List;

/** The closed loop of one cell in one thread, from slot 0. */
public final class Simulation {
  private Simulation() {}

  /** Watches a run. */
  public interface Observer {
    Observer NONE = (command, scorecard) -> {};

    /** Called once a slot, before the polls, so the scorecard has the ages that the slot costs. */
    void onSlot(Command command, Scorecard scorecard);
  }

  public static List<SourceResult> run(
      PlayedFleet fleet, Scheduler scheduler, long slots, Observer observer) {
    for (long slot = 0; slot < slots; slot++) {
      long now = slot;
      fleet.begin(
          slot, source -> scheduler.join(now, source), source -> scheduler.leave(now, source));
      Command command = scheduler.decide(slot);
      observer.onSlot(command, fleet.scorecard());
      fleet.play(command).forEach(scheduler::receive);
    }
    return fleet.scorecard().results(slots, slots);
  }
}
