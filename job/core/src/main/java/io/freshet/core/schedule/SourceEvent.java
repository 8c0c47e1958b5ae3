package io.freshet.core.schedule;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Something that happened to one source between two ticks. */
public sealed interface SourceEvent {
  String id();

  /** The first slot whose cost and ranking the event affects. */
  long inForce();

  /** The command of {@code slot} polled the source. */
  record Polled(long slot, String id) implements SourceEvent {
    @Override
    public long inForce() {
      return slot + 1;
    }
  }

  /** A receipt came. {@code mayRepeat} means that it was too old to be checked for duplicates. */
  record Received(Receipt receipt, boolean mayRepeat) implements SourceEvent {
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
  record Put(long inForce, Source source) implements SourceEvent {
    @Override
    public String id() {
      return source.id();
    }
  }

  /**
   * The events of a message that names many sources. They are created lazily, so that millions of
   * them are never in the heap together.
   */
  record Many(long inForce, String id, Supplier<Stream<SourceEvent>> events)
      implements SourceEvent {}

  /** The source left. */
  record Removed(long inForce, String id) implements SourceEvent {}
}
