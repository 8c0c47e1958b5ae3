package io.freshet.core.cost;

import io.freshet.core.number.Score;
import io.freshet.core.number.WideNumber;
import org.jspecify.annotations.Nullable;

/**
 * A non-decreasing cost {@code f(age)}, up to a weight. Sources whose costs differ only in weight
 * share one shape. A new cost family is a subclass, and one line in {@link CostReader}.
 *
 * <p>The index as the paper prints it subtracts two nearly equal numbers. With {@code d(j) = f(j+1)
 * - f(j)} and {@code q = 1 - p} it is instead a sum of non-negative terms, which is how every
 * family computes it:
 *
 * <pre>
 * W(h) = p (R(h) + h D(h))     R(h) = sum(j=1..h) j d(j)     D(h) = sum(k>=1) q^k d(h+k)
 * </pre>
 *
 * <p>{@code R} is the index of a reliable link, and {@code D} looks ahead to the retries.
 */
public abstract class CostShape {
  /** Doubles nearer than this to underflow have lost digits on the way. */
  private static final double SMALLEST_TRUSTED = 1e-290;

  private final String text;

  CostShape(String text) {
    this.text = text;
  }

  /** {@code f(age)}, or anything that is not finite on overflow. */
  abstract double value(long age);

  /** {@code f(1) + ... + f(age)} for an age of at least 1, or anything not finite on overflow. */
  abstract double total(long age);

  /** {@code W(age)}, or anything that is not finite on overflow. */
  abstract double index(long age, double p);

  /** {@link #value} for families that can leave the range of a double. */
  WideNumber wideValue(long age) {
    return WideNumber.of(value(age));
  }

  /** {@link #index} for families that can leave the range of a double. */
  WideNumber wideIndex(long age, double p) {
    return WideNumber.of(index(age, p));
  }

  /** The factor by which the cost grows each slot in the long run; 1 unless it is exponential. */
  double growth() {
    return 1;
  }

  /** The cost's least upper bound; infinite if it has none. */
  double limit() {
    return Double.POSITIVE_INFINITY;
  }

  /** The Whittle index of {@code weight * f}, as a {@link Score}. Needs {@link #isBoundedAt}. */
  public final long indexScore(double weight, long age, double p) {
    double unit = index(age, p);
    double index = weight * unit;
    return unit >= SMALLEST_TRUSTED && Score.isOrdinary(index)
        ? Score.of(index)
        : Score.of(wideIndex(age, p).times(weight));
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
      // The two totals have cancelled most of their digits, but so short a range is nearly level.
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

  /** The form that {@link CostReader#parse(String)} reads back exactly. */
  public final String text() {
    return text;
  }

  /** About how many bytes of heap it takes, with its text in the state. */
  public long footprint() {
    return 200 + 12L * text.length();
  }

  /** The text, to follow a weight. */
  String asFactor() {
    return text;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof CostShape shape && text.equals(shape.text);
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
