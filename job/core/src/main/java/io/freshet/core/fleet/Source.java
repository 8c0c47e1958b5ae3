package io.freshet.core.fleet;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostCodec;
import io.freshet.core.cost.CostReader;
import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.SlotLength;

/**
 * One source of a fleet.
 *
 * @param p the stated delivery probability, or {@link #UNSTATED}
 */
public record Source(
    String cell,
    String id,
    Cost cost,
    double p,
    PollRules rules,
    DeviceEndpoint endpoint,
    TimeBasedFields timeBased) {
  public static final String DEFAULT_CELL = "default";
  public static final double UNSTATED = 0;

  public Source(String cell, String id, Cost cost, double p) {
    this(cell, id, cost, p, PollRules.NONE, DeviceEndpoint.UNSTATED, TimeBasedFields.NOTHING);
  }

  /** A source of the default cell. */
  public static Source of(String id, Cost cost, double p) {
    return new Source(DEFAULT_CELL, id, cost, p);
  }

  public boolean statesP() {
    return p != UNSTATED;
  }

  /** The stated delivery probability, or 1 without one. */
  public double pOrOne() {
    return statesP() ? p : 1;
  }

  /** A copy with {@code -number} appended to its id, and its address numbered too. */
  Source numbered(int number) {
    return new Source(
        cell, id + "-" + number, cost, p, rules, endpoint.numbered(number), timeBased);
  }

  public Source with(PollRules newRules) {
    return new Source(cell, id, cost, p, newRules, endpoint, timeBased);
  }

  /**
   * Converts the source's durations to slots of another length. If the result would be invalid, the
   * source stays as it is.
   */
  public Source at(SlotLength length) {
    if (!timeBased.differsAt(length)) {
      return this;
    }
    try {
      Cost newCost = timeBased.cost().isEmpty() ? cost : CostReader.parse(timeBased.cost(), length);
      int interval =
          timeBased.minInterval().isEmpty()
              ? rules.minInterval()
              : (int) length.slots("minInterval", timeBased.minInterval(), Limits.MIN_INTERVAL);
      return newCost.shape().isBoundedAt(pOrOne())
          ? new Source(
              cell,
              id,
              newCost,
              p,
              rules.withMinInterval(interval),
              endpoint,
              new TimeBasedFields(timeBased.cost(), timeBased.minInterval(), length))
          : this;
    } catch (BadInputException outOfRange) {
      return this;
    }
  }

  /**
   * Whether it names a device, an address or params, or has a field that was written as a duration.
   */
  public boolean hasExtraFields() {
    return !endpoint.equals(DeviceEndpoint.UNSTATED) || !timeBased.equals(TimeBasedFields.NOTHING);
  }

  public void write(ByteWriter out, CostCodec costs) {
    out.writeString(cell).writeString(id).writeDouble(p);
    costs.write(out, cost.weight(), cost.shape());
    rules.write(out);
    out.writeBoolean(hasExtraFields());
    if (hasExtraFields()) {
      endpoint.write(out);
      timeBased.write(out);
    }
  }

  public static Source read(ByteReader in, CostCodec costs) {
    String cell = in.readString();
    String id = in.readString();
    double p = in.readDouble();
    Cost cost = costs.read(in);
    PollRules rules = PollRules.read(in);
    return in.version() > 1 && in.readBoolean()
        ? new Source(cell, id, cost, p, rules, DeviceEndpoint.read(in), TimeBasedFields.read(in))
        : new Source(cell, id, cost, p, rules, DeviceEndpoint.UNSTATED, TimeBasedFields.NOTHING);
  }
}
