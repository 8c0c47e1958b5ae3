package io.freshet.core.policy;

import io.freshet.core.state.PagedRows;
import it.unimi.dsi.fastutil.HashCommon;

/** For each source, the last poll whose outcome is known, and the state of the cell's link then. */
public final class LastPolls {
  /**
   * The width of the random variation in waits, which keeps retries out of step with outages that
   * recur at a fixed period. It is a share of the wait.
   */
  static final double DITHER = 0.25;

  private final PagedRows.Slot slots;

  /** The slots to wait before a retry, if the source's last answer came after its time-out. */
  private final PagedRows.Count expectedDelays;

  private final PagedRows.Float32 fleetRounds;

  /** Whether the poll missed while no source of the cell answered, and so is not counted. */
  private final PagedRows.Flag excused;

  /**
   * The source's misses since any source of the cell last delivered. If the whole link turns out to
   * be down, they no longer count against it.
   */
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

  void recordDelivery(int row, long polled, CellLinkState link) {
    record(row, polled, link);
    excused.set(row, false);
    missesInQuiet.set(row, 0);
  }

  /**
   * Records a miss, and returns the change in the source's count of misses. That is 1, or 0 if no
   * source of the cell is answering, or minus {@link #missesInQuiet} if the whole link is down.
   */
  int recordMiss(int row, long polled, CellLinkState link) {
    int inQuiet = slots.get(row) < link.quietSince() ? 0 : missesInQuiet.get(row);
    record(row, polled, link);
    excused.set(row, polled < link.excusedBefore());
    int change = !excused.get(row) ? 1 : link.down() ? -inQuiet : 0;
    missesInQuiet.set(row, inQuiet + change);
    return change;
  }

  private void record(int row, long polled, CellLinkState link) {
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

  /** The slots needed to poll every source of the cell once, as of this source's last poll. */
  double fleetRound(int row) {
    return fleetRounds.get(row);
  }

  boolean isExcused(int row) {
    return excused.get(row);
  }

  /** Whether the source has missed at least twice since any source of the cell delivered. */
  boolean missedAgainInQuiet(int row) {
    return missesInQuiet.get(row) > 1;
  }

  /** A pseudo-random factor near 1, which changes with each poll. */
  double dither(int row) {
    return 1 + DITHER * HashCommon.murmurHash3(slots.get(row)) * 0x1p-64;
  }
}
