package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * The start of a slot: the gateway asks what to poll.
 *
 * @param budget polls for this slot, or {@link #UNSAID} for the fleet's budget
 * @param receipts how many receipts the gateway published for the slot before, or {@link #UNSAID}
 * @param changes how many source messages it published that name this slot
 * @param ignored whether the gateway did not act on the command before
 * @param metrics whether to report metrics in this slot, due or not
 */
public record Tick(
    String cell, long slot, int budget, int receipts, int changes, boolean ignored, boolean metrics)
    implements InputMessage {
  public static final int UNSAID = -1;

  /** A tick with the default budget, which says how many receipts the previous slot had. */
  public static Tick of(String cell, long slot, int receipts) {
    return new Tick(cell, slot, UNSAID, receipts, 0, false, false);
  }

  /**
   * The first tick of a gateway that found no earlier ticks in the topic. If the cell has already
   * had slot 0, the job rejects this tick instead of dropping it as a duplicate.
   */
  public static Tick fromScratch(String cell) {
    return of(cell, 0, 0).asIgnored();
  }

  public boolean isFromScratch() {
    return slot == 0 && ignored;
  }

  public Tick withBudget(int polls) {
    return new Tick(cell, slot, polls, receipts, changes, ignored, metrics);
  }

  public Tick asIgnored() {
    return new Tick(cell, slot, budget, receipts, changes, true, metrics);
  }

  public Tick withMetrics() {
    return new Tick(cell, slot, budget, receipts, changes, ignored, true);
  }

  public Tick withChanges(int count) {
    return new Tick(cell, slot, budget, receipts, count, ignored, metrics);
  }

  public ByteWriter write(ByteWriter out) {
    return out.writeLong(slot)
        .writeInt(budget)
        .writeInt(receipts)
        .writeInt(changes)
        .writeBoolean(ignored)
        .writeBoolean(metrics);
  }

  public static Tick read(String cell, ByteReader in) {
    return new Tick(
        cell,
        in.readLong(),
        in.readInt(),
        in.readInt(),
        in.readInt(),
        in.readBoolean(),
        in.readBoolean());
  }
}
