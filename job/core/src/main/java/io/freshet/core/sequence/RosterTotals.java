package io.freshet.core.sequence;

import io.freshet.core.fleet.PollLoad;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;

/**
 * What the sources of a {@link SourceRoster} take, by its rows: their {@link PollLoad}, and heap
 * beyond the usual.
 */
final class RosterTotals {
  private final ObjectColumn<Integer> units;
  private final ObjectColumn<Integer> extras;

  /**
   * What the rows that do not take one unit take off, or add to, the load of as many usual ones.
   */
  private PollLoad correction = PollLoad.NONE;

  private long extraBytes;

  RosterTotals(PageStore store) {
    units = store.objects(PageKind.UNITS, 1, (one, out) -> out.writeInt(one), ByteReader::readInt);
    extras =
        store.objects(
            PageKind.EXTRA_BYTES, 0, (one, out) -> out.writeInt(one), ByteReader::readInt);
  }

  PollLoad of(int sources) {
    return new PollLoad(sources, sources).plus(correction);
  }

  long extraBytes() {
    return extraBytes;
  }

  void set(int row, int newUnits) {
    correction = correction.change(units.get(row), newUnits);
    units.set(row, newUnits);
  }

  void setExtraBytes(int row, int bytes) {
    extraBytes += (long) bytes - extras.get(row);
    extras.set(row, bytes);
  }

  void clear(int row) {
    set(row, 1);
    setExtraBytes(row, 0);
  }

  /** Counts a row that the store has loaded. */
  void onLoaded(int row) {
    correction = correction.change(1, units.get(row));
    extraBytes += extras.get(row);
  }
}
