package io.freshet.gateway.clock;

import io.freshet.core.message.InputMessage;
import java.util.OptionalLong;

/** A {@link CellClock}'s way to the scheduling job. No method blocks. */
public interface SchedulerChannel {
  /** Sends a tick or a receipt. */
  void send(InputMessage message);

  /** The later slot at which the job wants a cell to go on, if it has refused the cell's ticks. */
  OptionalLong resumeAfter(String cell, long slot);
}
