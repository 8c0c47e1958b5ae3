package io.freshet.core.cost;

import io.freshet.core.number.Score;

/** What one slot at a given age costs a source: {@code weight * shape(age)}. */
public record Cost(double weight, CostShape shape) {
  /** The default cost, {@code x}. */
  public static final Cost AGE = CostReader.parse("x");

  /** {@code f(age)}; infinite past the range of a double. */
  public double at(long age) {
    return Score.toDouble(shape.valueScore(weight, age));
  }

  /** {@code f(from) + ... + f(to)}, in a time that does not depend on the range. */
  public double sum(long from, long to) {
    return shape.sum(weight, from, to);
  }

  /** The Whittle index {@code W(age)}; infinite past the range of a double. */
  public double index(long age, double p) {
    return Score.toDouble(indexScore(age, p));
  }

  /** The Whittle index as a {@link Score}, which ranks right at any size. */
  public long indexScore(long age, double p) {
    return shape.indexScore(weight, age, p);
  }

  /** The factor by which the cost grows each slot in the long run; 1 unless it is exponential. */
  public double growth() {
    return shape.growth();
  }

  /** What a slot costs in the end if the source is never polled; infinite if it is unbounded. */
  public double limit() {
    return weight * shape.limit();
  }

  @Override
  public String toString() {
    return weight == 1 ? shape.text() : CostReader.format(weight) + "*" + shape.asFactor();
  }
}
