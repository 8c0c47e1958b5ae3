package io.freshet.core.schedule;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import java.util.Comparator;

/** Something that happened to one source between two ticks. */
public sealed interface Event {
  /**
   * The order in which events apply, whatever order they came in. A receipt of one slot comes
   * before a change that is in force from the next.
   */
  Comparator<Event> ORDER =
      Comparator.comparingLong(Event::inForce)
          .thenComparingLong(
              event -> event instanceof Heard heard ? heard.receipt().polled() : Long.MAX_VALUE);

  /** The source's id. */
  String id();

  /** The first slot whose cost and ranking the event affects. */
  long inForce();

  /**
   * A receipt came.
   *
   * @param old whether it is too old for the sequencer to tell if it is a repeat
   */
  record Heard(Receipt receipt, boolean old) implements Event {
    @Override
    public String id() {
      return receipt.source();
    }

    @Override
    public long inForce() {
      return receipt.slot() + 1;
    }
  }

  /** The source joined, or its cost or {@code p} changed. */
  record Put(long inForce, Source source) implements Event {
    @Override
    public String id() {
      return source.id();
    }
  }

  /** The source left. */
  record Removed(long inForce, String id) implements Event {}
}
