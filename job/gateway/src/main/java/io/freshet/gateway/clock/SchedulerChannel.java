package io.freshet.gateway.clock;

import io.freshet.core.message.InputMessage;
import java.util.OptionalLong;

/** What a {@link CellClock} uses to talk to the Flink job. No method blocks. */
public interface SchedulerChannel {
  /** Sends a tick or a receipt. */
  void send(InputMessage message);

  /**
   * If the job has rejected a cell's ticks as being in the past, the slot after {@code slot} to
   * jump to.
   */
  OptionalLong resumeAfter(String cell, long slot);
}
