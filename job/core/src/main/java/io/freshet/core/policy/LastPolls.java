package io.freshet.core.policy;

import io.freshet.core.state.PagedRows;
import it.unimi.dsi.fastutil.HashCommon;

/** Each source's last poll with an outcome, and the state of the cell's link at that time. */
public final class LastPolls {
  /** Waits vary by this share, so that retries cannot lock on to the gaps of a periodic link. */
  static final double DITHER = 0.25;

  private final PagedRows.Slot slots;

  /** How long to go on expecting an answer, if the last one came after its time-out. */
  private final PagedRows.Count expectedDelays;

  private final PagedRows.Float32 fleetRounds;

  /** Whether the poll met a silent link. */
  private final PagedRows.Flag excused;

  /** The misses that were held against the source since anyone in the cell was last heard. */
  private final PagedRows.Count missesInQuiet;

  LastPolls(PagedRows rows) {
    slots = rows.new Slot();
    expectedDelays = rows.new Count();
    fleetRounds = rows.new Float32();
    excused = rows.new Flag();
    missesInQuiet = rows.new Count();
  }

  public void reset(int row, long slot, int expectedDelay) {
    slots.set(row, slot);
    expectedDelays.set(row, expectedDelay);
    fleetRounds.set(row, 1);
    excused.set(row, false);
    missesInQuiet.set(row, 0);
  }

  void noteDelivery(int row, long polled, CellLinkState link) {
    note(row, polled, link);
    excused.set(row, false);
    missesInQuiet.set(row, 0);
  }

  /** Returns by how much the source's misses change: 1, or in an outage of the link 0 or less. */
  int noteMiss(int row, long polled, CellLinkState link) {
    int inQuiet = slots.get(row) < link.quietSince() ? 0 : missesInQuiet.get(row);
    note(row, polled, link);
    excused.set(row, polled < link.excusedBefore());
    int change = !excused.get(row) ? 1 : link.down() ? -inQuiet : 0;
    missesInQuiet.set(row, inQuiet + change);
    return change;
  }

  private void note(int row, long polled, CellLinkState link) {
    slots.raise(row, polled);
    fleetRounds.set(row, (float) link.fleetRound());
  }

  void expectDelay(int row, double delay) {
    expectedDelays.set(row, (int) delay);
  }

  long slot(int row) {
    return slots.get(row);
  }

  int expectedDelay(int row) {
    return expectedDelays.get(row);
  }

  /** The slots that it took to poll every source once. */
  double fleetRound(int row) {
    return fleetRounds.get(row);
  }

  boolean isExcused(int row) {
    return excused.get(row);
  }

  /** A factor near 1 that is drawn anew with each poll. */
  double dither(int row) {
    return 1 + DITHER * HashCommon.murmurHash3(slots.get(row)) * 0x1p-64;
  }
}
