package io.freshet.core.text;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;

/** How long a slot lasts, which lets a fleet file give durations such as {@code 90s}. */
public record SlotLength(long nanos) implements Serializable {
  public static final SlotLength UNSTATED = new SlotLength(0);

  public static SlotLength of(String name, Duration length) {
    if (length.toNanos() < 1000 || length.toNanos() % 1000 != 0) {
      throw new BadInputException(
          name + " must be above 0 and in whole microseconds, such as 10s or 0.5ms");
    }
    return new SlotLength(length.toNanos());
  }

  public boolean isStated() {
    return nanos > 0;
  }

  public Duration duration() {
    return Duration.ofNanos(nanos);
  }

  public double seconds() {
    return nanos / 1e9;
  }

  /** Throws if the slot length is not stated. The message says that {@code what} needs it. */
  public SlotLength neededFor(String what) {
    if (!isStated()) {
      throw new BadInputException(
          what
              + " needs the length of a slot; add a line such as 'slotLength: 1s' to the fleet"
              + " file, or count in slots");
    }
    return this;
  }

  /** A written duration, rounded up to whole slots. */
  public long slotsIn(String duration) {
    long length = Durations.parse(duration).toNanos();
    neededFor("the duration " + UserText.quoted(duration));
    return -Math.floorDiv(-length, nanos);
  }

  /** A field that is a number of slots from 1 to {@code most}, or a duration. */
  public long slots(ObjectFields fields, String key, long most, long otherwise) {
    String duration = durationIn(fields, key);
    return duration.isEmpty()
        ? fields.wholeNumber(key, 1, most, otherwise)
        : slots(key, duration, most);
  }

  /** The duration of a field, as 1 to {@code most} slots. */
  public long slots(String key, String duration, long most) {
    try {
      long slots = slotsIn(duration);
      if (slots < 1 || slots > most) {
        throw new BadInputException(
            "%s is %d slots of %s; it must be from 1 to %d slots"
                .formatted(UserText.quoted(duration), slots, this, most));
      }
      return slots;
    } catch (BadInputException e) {
      throw e.at(key);
    }
  }

  /** The field's text if it is written as a duration, or else an empty string. */
  public static String durationIn(ObjectFields fields, String key) {
    return fields.has(key)
            && fields.get(key) instanceof Node.Scalar scalar
            && Durations.hasUnit(scalar.text())
        ? scalar.text()
        : "";
  }

  /** An age for a table cell: a time if the slot length is known, else the number of slots. */
  public Object cell(Number slots) {
    return isStated() ? show(slots.doubleValue()) : slots;
  }

  /** An age for people: a time if the length is known, and else a number of slots. */
  public String show(double slots) {
    if (isStated()) {
      return Durations.rounded(slots * seconds());
    }
    return String.format(Locale.ROOT, slots == Math.rint(slots) ? "%,.0f" : "%,.1f", slots);
  }

  /** The form that {@link Durations#parse} reads back exactly. */
  @Override
  public String toString() {
    boolean wholeSeconds = nanos % 1_000_000_000 == 0;
    return BigDecimal.valueOf(nanos, wholeSeconds ? 9 : 6).stripTrailingZeros().toPlainString()
        + (wholeSeconds ? "s" : "ms");
  }
}
