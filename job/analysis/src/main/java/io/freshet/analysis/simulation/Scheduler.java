package io.freshet.analysis.simulation;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import java.util.List;

/** Decides which sources of a simulated cell to poll in each slot. */
public interface Scheduler {
  void join(long slot, Source source);

  void leave(long slot, Source source);

  void receive(Receipt receipt);

  Command decide(long slot);

  /**
   * Returns the next slot in which the scheduler could poll or time out, unless a receipt, join or
   * leave comes first. The simulation may skip the slots in between.
   */
  default long nextBusy(long slot) {
    return slot + 1;
  }

  /** Returns the policy's link estimates, which are empty if it does not learn. */
  default Metrics.Health health() {
    return new Metrics.Health(0, List.of(), List.of());
  }
}
