package io.freshet.core.policy;

import io.freshet.core.state.PagedRows;

/** The columns of a {@link SourceTable} that only the shard uses. No policy reads them. */
public final class SourceBookkeeping {
  public final PagedRows.Slot lastReceipt;
  public final PagedRows.Slot lastPoll;

  /** The first slot whose cost is not in {@link #settledCost} yet. */
  public final PagedRows.Slot runStart;

  /** The source's total cost in the slots before {@link #runStart}. */
  public final PagedRows.Float64 settledCost;

  /** Whether the source has had a receipt, a time-out or an edit since it joined. */
  public final PagedRows.Flag tried;

  SourceBookkeeping(PagedRows rows) {
    lastReceipt = rows.new Slot();
    lastPoll = rows.new Slot();
    runStart = rows.new Slot();
    settledCost = rows.new Float64();
    tried = rows.new Flag();
  }
}
