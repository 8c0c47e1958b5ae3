package io.freshet.core.schedule;

import io.freshet.core.fleet.Limits;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * A cell's budget from slot to slot. A slot's last poll may overdraw it, and that debt comes off
 * the following slots. Unused budget is not saved.
 */
public final class BudgetAccount {
  private long debt;

  /** The units left in this slot. It starts high, so that the first slot inherits no debt. */
  private long left = Integer.MAX_VALUE;

  /**
   * Starts a slot, and returns the units of budget that it has for polls.
   *
   * @param skipped the slots before it that had no tick, whose budget pays off debt too
   */
  public int open(int budget, long skipped) {
    debt = Math.max(0, -balance());
    debt = Math.max(0, debt - Math.min(skipped, debt) * budget);
    left = Math.max(0, budget - debt);
    debt = Math.max(0, debt - budget);
    return (int) left;
  }

  /** The units left in the current slot, or minus the debt. */
  long balance() {
    return left - debt;
  }

  /** Whether any slot has been started. */
  boolean hasOpened() {
    return left <= Limits.BUDGET;
  }

  /** Takes units from the current slot. Negative ones are given back, and pay off debt. */
  public void spend(long units) {
    left -= units;
  }

  void write(ByteWriter out) {
    out.writeLong(debt).writeLong(left);
  }

  void read(ByteReader in) {
    debt = in.readLong();
    left = in.readLong();
  }
}
