package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.playback.Playback;
import java.util.List;
import java.util.Optional;

/** A recorded file, read into memory. */
public interface Trace {
  /** The most slots that a file may span. */
  long MAX_SLOTS = 50_000_000;

  /** What it is, to follow "a", as in "link trace". */
  String kind();

  /** Its natural length. */
  long slots();

  /** Every source in it, with this cost unless the file states its own. */
  Fleet fleet(Cost cost);

  /** A fresh playback for sources of one cell. One that the trace lacks never delivers. */
  Playback play(List<Source> sources, long seed);

  /** How long its slots last, if it has times. */
  default SlotLength slotLength() {
    return SlotLength.UNSTATED;
  }

  /** How often its devices report, if it is a log of that. */
  default Optional<ReportingInterval> reportingInterval() {
    return Optional.empty();
  }

  /** Whether it starts again after its last slot. */
  default boolean loops() {
    return true;
  }

  /**
   * Tells each source's ages if it is polled in every slot. Returns false if they are not known.
   */
  default boolean walkMinimumAges(List<Source> sources, long slots, long seed, AgeListener ages) {
    return false;
  }

  /** Hears the ages of a source, known by its place, in slots from one and before another. */
  interface AgeListener {
    /** The age is 1 in the first of them, and grows. */
    void ageGrows(int source, long from, long until);

    /** The age is 1 in all of them. */
    void ageStaysAtOne(int source, long from, long until);
  }
}
