package io.freshet.traces.playback;

import io.freshet.core.fleet.Source;
import java.util.List;

/** A fleet's devices and links, simulated or recorded: what would come of any poll. */
public interface Playback {
  /** What {@link #poll} returns when nothing gets through. */
  long MISS = Long.MIN_VALUE;

  /** The sources, all of one cell. A source's number is its place in this list. */
  List<Source> sources();

  /** The slot in which the data that a poll brings back was sampled, or {@link #MISS}. */
  long poll(int source, long slot);

  /** What a source that pushes sends in a slot, as {@link #poll} gives it. Old news is dropped. */
  default long report(int source, long slot) {
    return poll(source, slot);
  }

  /**
   * Tells who joins or leaves in a slot. It is called for slots in order, and at least for slot 0
   * and each {@link #nextChangeOfPresence}. By default everyone is there from slot 0 on.
   */
  default void presence(long slot, Presence presence) {
    for (int source = 0; slot == 0 && source < sources().size(); source++) {
      presence.join(source);
    }
  }

  /** The first slot after those told of in which anyone joins or leaves. */
  default long nextChangeOfPresence() {
    return Long.MAX_VALUE;
  }

  /** Sources that are always there, and have a fresh sample whenever their link is up. */
  static Playback ofLinks(List<Source> sources, Links links) {
    return new Playback() {
      @Override
      public List<Source> sources() {
        return sources;
      }

      @Override
      public long poll(int source, long slot) {
        return links.isUp(source, slot) ? slot : MISS;
      }
    };
  }

  /** Says whether a poll would get through. */
  interface Links {
    boolean isUp(int source, long slot);
  }

  /** Hears who comes and goes. */
  interface Presence {
    /** The source counts from this slot on, with age 1. */
    void join(int source);

    /** The source counted for the last time in the slot before. */
    void leave(int source);
  }
}
