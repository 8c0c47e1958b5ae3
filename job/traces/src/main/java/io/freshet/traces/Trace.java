package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.playback.LinkPlayback;
import java.util.List;
import java.util.Optional;

/** Recorded link or device behaviour, read into memory, on which policies can be replayed. */
public interface Trace {
  long MAX_SLOTS = 50_000_000;

  /** Names the kind of trace for use in messages, for example "link trace". */
  String kind();

  /** The length of the trace in slots. */
  long slots();

  /** Returns a fleet of all the trace's sources. Those with no recorded cost get {@code cost}. */
  Fleet fleet(Cost cost);

  /** Starts a playback for one cell's sources. A source that is not in the trace never delivers. */
  LinkPlayback play(List<Source> sources, long seed);

  /** The duration of one slot, if the trace has wall-clock times. */
  default SlotLength slotLength() {
    return SlotLength.UNSTATED;
  }

  /** How often the devices report. Present only for a telemetry log. */
  default Optional<ReportingInterval> reportingInterval() {
    return Optional.empty();
  }

  /** Whether a playback starts over after the trace's last slot. */
  default boolean loops() {
    return true;
  }

  /**
   * Gives {@code ages} the ages that each source would have if it were polled in every slot.
   * Returns false if the trace cannot tell, because it only holds the polls that were made.
   */
  default boolean walkMinimumAges(List<Source> sources, long slots, long seed, AgeListener ages) {
    return false;
  }

  /** Receives a source's ages over a range of slots; {@code until} is exclusive. */
  interface AgeListener {
    /** The age is 1 in slot {@code from}, and grows by 1 in each later slot of the range. */
    void ageGrows(int source, long from, long until);

    /** The age is 1 in every slot of the range. */
    void ageStaysAtOne(int source, long from, long until);
  }
}
