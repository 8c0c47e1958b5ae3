package io.freshet.core.fleet;

import io.freshet.core.cost.CostReader;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.SlotLength;

/**
 * The original text of a source's fields that use durations, such as {@code step(90s)}. It is kept
 * so that they can be converted again if the slot length changes. A field written in slots is empty
 * here.
 *
 * @param slotLength the length at which they were last converted
 */
public record TimeBasedFields(String cost, String minInterval, SlotLength slotLength) {
  public static final TimeBasedFields NOTHING = new TimeBasedFields("", "", SlotLength.UNSTATED);

  static TimeBasedFields read(ObjectFields fields, SlotLength slotLength) {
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

  /** Whether the durations were converted at another slot length, and need converting again. */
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
