package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * The start of a slot: the gateway asks what to poll.
 *
 * @param budget polls for this slot, or {@link #UNSAID} for the fleet's budget
 * @param receipts how many receipts the gateway published for the slot before, or {@link #UNSAID}
 * @param ignored whether the gateway did not act on the command before
 * @param metrics whether to report metrics in this slot, due or not
 */
public record Tick(
    String cell, long slot, int budget, int receipts, boolean ignored, boolean metrics)
    implements Input {
  public static final int UNSAID = -1;

  /** A plain tick that announces its receipts. */
  public static Tick of(String cell, long slot, int receipts) {
    return new Tick(cell, slot, UNSAID, receipts, false, false);
  }

  public Tick withBudget(int polls) {
    return new Tick(cell, slot, polls, receipts, ignored, metrics);
  }

  public Tick asIgnored() {
    return new Tick(cell, slot, budget, receipts, true, metrics);
  }

  public Tick withMetrics() {
    return new Tick(cell, slot, budget, receipts, ignored, true);
  }

  public void write(ByteWriter out) {
    out.whole(slot).whole(budget).whole(receipts).flag(ignored).flag(metrics);
  }

  public static Tick read(String cell, ByteReader in) {
    return new Tick(cell, in.whole(), in.count(), in.count(), in.flag(), in.flag());
  }
}
