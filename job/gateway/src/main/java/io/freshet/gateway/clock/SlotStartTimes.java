package io.freshet.gateway.clock;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Remembers when slots began, in order to convert a device's timestamp to a slot. */
final class SlotStartTimes {
  /**
   * With {@code --lock-step}, slots differ in length, so this many start times are kept. For slots
   * of a fixed length, one is enough.
   */
  private static final int LOCK_STEP_SLOTS_KEPT = 16_384;

  private static final long BEFORE_FIRST_SLOT = -1;

  private final SlotTiming timing;
  private final long clockNanos;
  private final NavigableMap<Long, Long> slotByStartNanos = new TreeMap<>();

  SlotStartTimes(ClockSettings settings) {
    this.timing = settings.timing();
    this.clockNanos = settings.clockSlotLength().toNanos();
  }

  void record(long slot, long startNanos) {
    slotByStartNanos.put(startNanos, slot);
    if (slotByStartNanos.size() > (timing.lockStep() ? LOCK_STEP_SLOTS_KEPT : 1)) {
      slotByStartNanos.pollFirstEntry();
    }
  }

  /** The slot in which a timestamp fell. A timestamp in the future counts as now. */
  long slotOf(long epochMillis, long nowNanos, long nowEpochMillis) {
    long agoNanos = TimeUnit.MILLISECONDS.toNanos(Math.max(0, nowEpochMillis - epochMillis));
    // The cap keeps the subtractions from overflowing for a timestamp centuries ago.
    long nanos = nowNanos - Math.min(agoNanos, Long.MAX_VALUE / 2);
    Map.Entry<Long, Long> known = slotByStartNanos.floorEntry(nanos);
    if (known != null) {
      long skipped = clockNanos == 0 ? 0 : (nanos - known.getKey()) / clockNanos;
      return Math.min(known.getValue() + skipped, slotByStartNanos.lastEntry().getValue());
    }
    Map.Entry<Long, Long> latest = slotByStartNanos.lastEntry();
    return timing.lockStep()
        ? BEFORE_FIRST_SLOT
        : latest.getValue() + Math.floorDiv(nanos - latest.getKey(), timing.slotLength().toNanos());
  }
}
