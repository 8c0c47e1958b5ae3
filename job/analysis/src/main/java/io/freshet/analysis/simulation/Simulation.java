package io.freshet.analysis.simulation;

import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import java.util.List;

/**
 * The closed loop of one cell in one thread, from slot 0. It skips the slots in which nobody can be
 * polled, comes, goes or answers.
 */
public final class Simulation {
  private Simulation() {}

  /** Watches a run. */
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

    /** Called before a slot's polls, so the scorecard has the ages that the slot costs. */
    void onSlot(Command command, SourceStatistics statistics);

    /** The next slot that it must see even if nothing happens in it. By default it sees all. */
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
        // The last slot is played, so that the policy's verdicts are as of then.
        slot = Math.max(slot, Math.min(Math.min(busy, observer.nextWanted(slot)), slots - 1) - 1);
      }
    }
    return fleet.statistics().results(slots, slots);
  }
}
