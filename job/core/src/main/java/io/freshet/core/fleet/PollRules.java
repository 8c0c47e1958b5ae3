package io.freshet.core.fleet;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.SlotLength;

/**
 * How a source may be polled.
 *
 * @param size the units of budget that a poll takes if it is answered
 * @param missSize the units that it takes if it is not
 * @param minInterval the fewest slots from one poll to the next
 * @param push whether it reports by itself, and is never polled
 */
public record PollRules(int size, int missSize, int minInterval, boolean push) {
  /** The default: a poll takes one unit of budget, and is allowed in any slot. */
  public static final PollRules NONE = new PollRules(1, 1, false);

  /** Rules under which a miss takes as much budget as an answer. */
  public PollRules(int size, int minInterval, boolean push) {
    this(size, size, minInterval, push);
  }

  static PollRules read(ObjectFields fields, SlotLength slotLength) {
    int size = (int) fields.wholeNumber("size", 1, Limits.SIZE, 1);
    return of(
        size,
        (int) fields.wholeNumber("missSize", 1, Limits.AIRTIME, size),
        (int) slotLength.slots(fields, "minInterval", Limits.MIN_INTERVAL, 1),
        fields.isSet("push"));
  }

  /** Reads stored rules. State format 1 had none, and format 2 had no {@code missSize}. */
  public static PollRules read(ByteReader in) {
    if (in.version() == 1 || !in.readBoolean()) {
      return NONE;
    }
    int size = in.readInt();
    return of(size, in.version() > 2 ? in.readInt() : size, in.readInt(), in.readBoolean());
  }

  private static PollRules of(int size, int missSize, int minInterval, boolean push) {
    PollRules rules = new PollRules(size, missSize, minInterval, push);
    return rules.equals(NONE) ? NONE : rules;
  }

  public PollRules withSizes(int newSize, int newMissSize) {
    return new PollRules(newSize, newMissSize, minInterval, push);
  }

  public PollRules withMinInterval(int slots) {
    return new PollRules(size, missSize, slots, push);
  }

  /** The units of budget that an answered poll takes, or 0 for a source that is never polled. */
  public int units() {
    return push ? 0 : size;
  }

  /** The units of budget that a poll takes on average, if it is answered with this chance. */
  public double expectedSize(double answerChance) {
    return size + (1 - answerChance) * (missSize - size);
  }

  public void write(ByteWriter out) {
    out.writeBoolean(!equals(NONE));
    if (!equals(NONE)) {
      out.writeInt(size).writeInt(missSize).writeInt(minInterval).writeBoolean(push);
    }
  }
}
