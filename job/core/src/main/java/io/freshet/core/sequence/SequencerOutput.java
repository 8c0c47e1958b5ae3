package io.freshet.core.sequence;

import io.freshet.core.message.Rejection;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.ShardEvents;

/** Where a sequencer's results go. */
public interface SequencerOutput {
  void send(ShardEvents events);

  void reject(Rejection rejection);

  /** A tick is decided without something that it waited for, which {@code missing} names. */
  void graceRanOut(Tick tick, String missing);
}
