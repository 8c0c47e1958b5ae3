package io.freshet.traces.playback;

import io.freshet.core.fleet.Source;
import java.util.List;

/** Simulated or recorded devices and links: gives the outcome of polling any source in any slot. */
public interface LinkPlayback {
  /** Returned by {@link #poll} when the poll fails. */
  long MISS = Long.MIN_VALUE;

  /** The sources, all of one cell. Other methods identify a source by its index in this list. */
  List<Source> sources();

  /** Polls a source. Returns the slot in which the delivered sample was taken, or {@link #MISS}. */
  long poll(int source, long slot);

  /**
   * Like {@link #poll}, for a source that sends its samples without being polled. The caller must
   * drop any sample that it already has.
   */
  default long report(int source, long slot) {
    return poll(source, slot);
  }

  /**
   * Tells {@code presence} which sources join or leave in a slot. Call it in slot order, at least
   * for slot 0 and each {@link #nextChangeOfPresence}. By default all sources join in slot 0.
   */
  default void presence(long slot, Presence presence) {
    for (int source = 0; slot == 0 && source < sources().size(); source++) {
      presence.join(source);
    }
  }

  /** Returns the next slot in which a source joins or leaves, or {@code Long.MAX_VALUE}. */
  default long nextChangeOfPresence() {
    return Long.MAX_VALUE;
  }

  /** Returns a playback whose sources never leave, and deliver a new sample if the link is up. */
  static LinkPlayback ofLinks(List<Source> sources, Links links) {
    return new LinkPlayback() {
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

  /** Says whether a source's link is up in a slot, so that a poll would get through. */
  interface Links {
    boolean isUp(int source, long slot);
  }

  /** Is told when sources join and leave the fleet. */
  interface Presence {
    /** The source joins with age 1, and adds to the cost from this slot on. */
    void join(int source);

    /** The source leaves, and adds nothing to the cost from this slot on. */
    void leave(int source);
  }
}
