package io.freshet.analysis.simulation;

import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import java.util.List;

/** Simulates one cell's loop of decisions, polls and receipts, skipping the idle slots. */
public final class Simulation {
  private Simulation() {}

  /** Is called in each simulated slot of a run. */
  public interface Observer {
    Observer NONE =
        new Observer() {
          @Override
          public void onSlot(Command command, SourceStatistics statistics) {}

          @Override
          public long nextWanted(long slot) {
            return Long.MAX_VALUE;
          }
        };

    /** Called before a slot's polls, so {@code statistics} has the ages that decide its cost. */
    void onSlot(Command command, SourceStatistics statistics);

    /** Returns the next slot to observe even if nothing happens in it; by default every slot. */
    default long nextWanted(long slot) {
      return slot + 1;
    }
  }

  public static List<SourceResult> run(
      SimulatedFleet fleet, Scheduler scheduler, long slots, Observer observer) {
    for (long slot = 0; slot < slots; slot++) {
      long now = slot;
      fleet.begin(
          slot, source -> scheduler.join(now, source), source -> scheduler.leave(now, source));
      Command command = scheduler.decide(slot);
      observer.onSlot(command, fleet.statistics());
      List<Receipt> receipts = fleet.play(command);
      receipts.forEach(scheduler::receive);
      if (command.polls().isEmpty() && receipts.isEmpty()) {
        long busy = Math.min(fleet.nextBusy(slot), scheduler.nextBusy(slot));
        // Skip idle slots, but never the last, so the policy's final link estimates are current.
        slot = Math.max(slot, Math.min(Math.min(busy, observer.nextWanted(slot)), slots - 1) - 1);
      }
    }
    return fleet.statistics().results(slots, slots);
  }
}
