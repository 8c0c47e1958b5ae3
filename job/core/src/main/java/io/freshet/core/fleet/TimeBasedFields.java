package io.freshet.core.fleet;

import io.freshet.core.cost.CostReader;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.Fields;
import io.freshet.core.text.Node;
import io.freshet.core.text.SlotLength;

/**
 * The fields of a source that were written in time, as written. They are kept so that they mean the
 * same when the slot length changes. Either is empty if it was written in slots.
 *
 * @param slotLength at which the source's cost and rules were worked out from them
 */
public record TimeBasedFields(String cost, String minInterval, SlotLength slotLength) {
  public static final TimeBasedFields NOTHING = new TimeBasedFields("", "", SlotLength.UNSTATED);

  static TimeBasedFields read(Fields fields, SlotLength slotLength) {
    boolean timedCost =
        slotLength.isStated()
            && fields.has("cost")
            && fields.get("cost") instanceof Node.Scalar scalar
            && CostReader.usesTime(scalar.text());
    return of(
        timedCost ? fields.text("cost") : "",
        SlotLength.durationIn(fields, "minInterval"),
        slotLength);
  }

  private static TimeBasedFields of(String cost, String minInterval, SlotLength slotLength) {
    return cost.isEmpty() && minInterval.isEmpty()
        ? NOTHING
        : new TimeBasedFields(cost, minInterval, slotLength);
  }

  /** Whether the fields mean something else in slots of the given length. */
  public boolean differsAt(SlotLength other) {
    return !equals(NOTHING) && other.isStated() && !other.equals(slotLength);
  }

  public void write(ByteWriter out) {
    out.writeString(cost).writeString(minInterval).writeLong(slotLength.nanos());
  }

  public static TimeBasedFields read(ByteReader in) {
    return of(in.readString(), in.readString(), new SlotLength(in.readLong()));
  }
}
