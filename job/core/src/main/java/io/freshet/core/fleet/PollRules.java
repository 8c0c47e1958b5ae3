package io.freshet.core.fleet;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.SlotLength;

/**
 * How a source may be polled.
 *
 * @param size the units of budget that a poll takes
 * @param minInterval the fewest slots from one poll to the next
 * @param push whether it reports by itself, and is never polled
 */
public record PollRules(int size, int minInterval, boolean push) {
  /** The default: a poll takes one unit of budget, and is allowed in any slot. */
  public static final PollRules NONE = new PollRules(1, 1, false);

  static PollRules read(ObjectFields fields, SlotLength slotLength) {
    return of(
        (int) fields.wholeNumber("size", 1, Limits.SIZE, 1),
        (int) slotLength.slots(fields, "minInterval", Limits.MIN_INTERVAL, 1),
        fields.isSet("push"));
  }

  /** Reads stored rules. State format 1 had none, so it gives the default. */
  public static PollRules read(ByteReader in) {
    return in.version() > 1 && in.readBoolean()
        ? of(in.readInt(), in.readInt(), in.readBoolean())
        : NONE;
  }

  private static PollRules of(int size, int minInterval, boolean push) {
    PollRules rules = new PollRules(size, minInterval, push);
    return rules.equals(NONE) ? NONE : rules;
  }

  /** The units of budget that one poll takes, or 0 for a source that is never polled. */
  public int units() {
    return push ? 0 : size;
  }

  public void write(ByteWriter out) {
    out.writeBoolean(!equals(NONE));
    if (!equals(NONE)) {
      out.writeInt(size).writeInt(minInterval).writeBoolean(push);
    }
  }
}
