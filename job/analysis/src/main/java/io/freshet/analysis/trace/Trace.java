package io.freshet.analysis.trace;

import io.freshet.analysis.simulation.Playback;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import java.util.List;
import java.util.Optional;

/** A recorded file, read into memory. */
public interface Trace {
  /** The most slots that a file may span. */
  long LONGEST = 50_000_000;

  /** What it is, to follow "a", as in "link trace". */
  String kind();

  /** Its natural length. */
  long slots();

  /** Every source in it, with this cost unless the file states its own. */
  Fleet fleet(Cost cost);

  /** A fresh playback for sources of one cell. One that the trace lacks never delivers. */
  Playback play(List<Source> sources, long seed);

  /** Whether it starts again after its last slot. */
  default boolean loops() {
    return true;
  }

  /** What the sources come to with an unlimited budget, if the trace tells when they had news. */
  default Optional<List<SourceResult>> floor(List<Source> sources, long slots) {
    return Optional.empty();
  }
}
