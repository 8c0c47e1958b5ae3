package io.freshet.core.index;

import io.freshet.core.cost.CostShape;
import io.freshet.core.number.Score;

/** The Whittle index: the highest price at which a source of a given age is still worth a poll. */
public final class WhittleIndex {
  private WhittleIndex() {}

  /** The index of the cost {@code weight * shape}, as a {@link Score}. */
  public static long score(CostShape shape, double weight, long age, double p) {
    return shape.indexScore(weight, age, p);
  }
}
