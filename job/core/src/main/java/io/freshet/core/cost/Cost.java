package io.freshet.core.cost;

import io.freshet.core.number.Score;

/** A source's cost function: one slot at a given age costs {@code weight * shape(age)}. */
public record Cost(double weight, UnweightedCost shape) {
  /** The default cost, {@code x}. */
  public static final Cost AGE = CostReader.parse("x");

  /** Returns {@code f(age)}, or infinity if the cost is too large for a double. */
  public double at(long age) {
    return Score.toDouble(shape.valueScore(weight, age));
  }

  /** {@code f(from) + ... + f(to)}, in a time that does not depend on the range. */
  public double sum(long from, long to) {
    return shape.sum(weight, from, to);
  }

  /** The factor by which the cost grows each slot in the long run; 1 unless it is exponential. */
  public double growth() {
    return shape.growth();
  }

  /** The limit of {@code f(age)} as the age grows, or infinity if the cost is unbounded. */
  public double limit() {
    return weight * shape.limit();
  }

  @Override
  public String toString() {
    return weight == 1 ? shape.text() : UnweightedCost.format(weight) + "*" + shape.asFactor();
  }
}
