package io.freshet.core.sequence;

import io.freshet.core.fleet.PollLoad;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;

/** Running totals of the budget units and extra heap that a cell's sources take. */
final class RosterTotals {
  private final ObjectColumn<Integer> units;
  private final ObjectColumn<Integer> extras;

  /** The cell's {@link PollLoad}, less what it would be if no source pushed and all had size 1. */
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
