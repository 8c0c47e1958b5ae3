package io.freshet.core.cost;

import static java.util.stream.Collectors.joining;

import io.freshet.core.number.Score;
import io.freshet.core.number.WideNumber;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A non-decreasing cost function {@code f(age)} without its weight. Sources whose costs differ only
 * in weight share one shape. To add a cost family, write a subclass and register it in {@link
 * CostReader}.
 */
public abstract class UnweightedCost {

  private final String text;

  protected UnweightedCost(String text) {
    this.text = text;
  }

  /** Returns {@code f(age)}. The result is infinite or NaN on overflow. */
  public abstract double value(long age);

  /** Returns {@code f(1) + ... + f(age)} for {@code age >= 1}; infinite or NaN on overflow. */
  public abstract double total(long age);

  /** Returns the Whittle index (see {@code WhittleIndex}); infinite or NaN on overflow. */
  public abstract double index(long age, double p);

  /** Returns {@link #value} without overflow. Families that can overflow must override this. */
  public WideNumber wideValue(long age) {
    return WideNumber.of(value(age));
  }

  /** Returns {@link #index} without overflow. Families that can overflow must override this. */
  public WideNumber wideIndex(long age, double p) {
    return WideNumber.of(index(age, p));
  }

  /** The factor by which the cost grows each slot in the long run; 1 unless it is exponential. */
  public double growth() {
    return 1;
  }

  /** The least upper bound of the cost, or infinity if the cost is unbounded. */
  public double limit() {
    return Double.POSITIVE_INFINITY;
  }

  /** {@code weight * f(age)}, as a {@link Score}. */
  public final long valueScore(double weight, long age) {
    double value = weight * value(age);
    return Score.isOrdinary(value) ? Score.of(value) : Score.of(wideValue(age).times(weight));
  }

  /** {@code weight * (f(from) + ... + f(to))}; infinite on overflow, and 0 for an empty range. */
  public final double sum(double weight, long from, long to) {
    if (to <= from) {
      return to < from ? 0 : Score.toDouble(valueScore(weight, from));
    }
    double sum = weight * (total(to) - (from > 1 ? total(from - 1) : 0));
    long ages = to - from + 1;
    if (ages < from >> 16) {
      // Subtracting the totals lost most digits, so clamp the sum by the costs at both ends.
      sum = Math.max(ages * sum(weight, from, from), Math.min(sum, ages * sum(weight, to, to)));
    }
    return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : Math.max(sum, 0);
  }

  /** The bounded-cost condition: whether polling in every slot keeps the expected cost finite. */
  public final boolean isBoundedAt(double p) {
    return p == 1 || (1 - p) * growth() < 1 - 1e-12 || growth() <= 1;
  }

  /** The delivery probability that a link must exceed for {@link #isBoundedAt}. */
  public final double leastP() {
    return Math.max(0, 1 - 1 / growth());
  }

  /** The shape's canonical text. Saved state holds a hash of it, so it must never change. */
  public final String text() {
    return text;
  }

  /** Estimates the bytes of heap that this shape takes, including its text in stored state. */
  public long footprint() {
    return 200 + 12L * text.length();
  }

  /** The text as it is written after {@code weight*}, in brackets if it needs them. */
  public String asFactor() {
    return text;
  }

  /** Writes a number for a shape's text: exactly, and without a fraction if it is whole. */
  public static String format(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  public static String format(double[] values) {
    return Arrays.stream(values).mapToObj(UnweightedCost::format).collect(joining(",", "[", "]"));
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof UnweightedCost shape && text.equals(shape.text);
  }

  @Override
  public final int hashCode() {
    return text.hashCode();
  }

  @Override
  public final String toString() {
    return text;
  }
}
