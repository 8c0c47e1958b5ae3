package io.freshet.core.schedule;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.policy.SourceBookkeeping;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * Adds up a shard's cost without visiting every source in every slot. Between two deliveries a
 * source's age rises by one a slot, which is called a <b>run</b>. When a run ends, its whole cost
 * is <b>settled</b> at once from the cost function's prefix sum. A metrics report includes the open
 * runs without settling them, so that a late receipt can still end a run in its own slot.
 */
final class CostLedger {
  private final SourceTable sources;
  private final SourceBookkeeping history;
  private CostTotals total = new CostTotals();
  private CostTotals interval = new CostTotals();
  private long intervalStart;

  CostLedger(SourceTable sources) {
    this.sources = sources;
    this.history = sources.history();
  }

  /** Starts the cost of a source that has just joined, at zero from this slot on. */
  void open(int row, long slot) {
    history.runStart.set(row, slot);
    history.settledCost.set(row, 0);
  }

  /**
   * Adds the source's cost for the slots before {@code slot} to the totals. Call it before its
   * sample or cost function changes.
   */
  void settleBefore(int row, long slot) {
    if (slot > history.runStart.get(row)) {
      history.settledCost.set(row, addOpenRun(row, intervalStart, slot - 1, total, interval));
      history.runStart.set(row, slot);
    }
  }

  void countDelivery(boolean answersPoll) {
    total.addDelivery(answersPoll);
    interval.addDelivery(answersPoll);
  }

  long intervalStart() {
    return intervalStart;
  }

  /**
   * Returns the costs so far, without those since each source's last delivery, and starts a new
   * reporting interval after {@code slot}.
   */
  ShardMetrics endInterval(long slot) {
    ShardMetrics settled = ShardMetrics.of(total.copy(), interval);
    interval = new CostTotals();
    intervalStart = slot + 1;
    return settled;
  }

  /**
   * Adds a source's cost that is not in the ledger yet, through {@code lastSlot}, to {@code
   * toTotal}, and the part from {@code intervalFrom} on to {@code toInterval}. Returns the source's
   * cost since it joined.
   */
  double addOpenRun(
      int row, long intervalFrom, long lastSlot, CostTotals toTotal, CostTotals toInterval) {
    UnweightedCost shape = sources.shape(row);
    double weight = sources.weight(row);
    long sample = sources.sample(row);
    long from = history.runStart.get(row) - sample;
    long to = lastSlot - sample;
    double cost = shape.sum(weight, from, to);
    toTotal.addRun(cost, from, to);
    long recent = Math.max(from, intervalFrom - sample);
    if (recent <= to) {
      toInterval.addRun(recent == from ? cost : shape.sum(weight, recent, to), recent, to);
    }
    return history.settledCost.get(row) + cost;
  }

  void write(ByteWriter header) {
    total.write(header.writeLong(intervalStart));
    interval.write(header);
  }

  void read(ByteReader header) {
    intervalStart = header.readLong();
    total = CostTotals.read(header);
    interval = CostTotals.read(header);
  }
}
