package io.freshet.gateway.clock;

import io.freshet.core.message.InputMessage;
import java.util.OptionalLong;

/** What a {@link CellClock} uses to talk to the Flink job. No method blocks. */
public interface JobChannel {
  /** Sends a tick or a receipt. */
  void send(InputMessage message);

  /** The later slot to jump to, if the job has rejected the cell's ticks as being in the past. */
  OptionalLong resumeAfter(String cell, long slot);
}
