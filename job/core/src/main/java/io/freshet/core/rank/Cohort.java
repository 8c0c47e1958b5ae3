package io.freshet.core.rank;

import io.freshet.core.cost.Score;
import io.freshet.core.cost.Shape;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.stream.IntStream;

/**
 * Untried sources of one shape and one age, searched by branch and bound.
 *
 * <p>Their Whittle index is {@code weight * p}, here called the pull, times a function that falls
 * as {@code p} rises. So with the rows in order of {@code p}, any range of them is bounded at any
 * age by its greatest pull and its first {@code p}. A tree over the ranges keeps those pulls.
 */
final class Cohort {
  private static final int LEAF = 4;
  private static final double ROUNDING = 1 + 1e-9;

  private final Shape shape;
  private final long sample;
  private final Members members;
  private final int[] rows;
  private final double[] leastP;

  /**
   * A binary tree from index 1. A pull is never too low, and is corrected whenever it is passed.
   */
  private final double[] pulls;

  private final int leaves;

  /** What the cohort must know of its rows. */
  interface Members {
    double p(int row);

    /** {@code weight * p}, or 0 once the row has stopped waiting. */
    double pull(int row);

    /** Offers the row if it still waits. */
    void offer(int row, Shortlist best, long slot);
  }

  /** {@code rows} are in order of {@code p}. */
  Cohort(Shape shape, long sample, int[] rows, Members members) {
    this.shape = shape;
    this.sample = sample;
    this.members = members;
    this.rows = rows;
    this.leastP =
        IntStream.range(0, (rows.length + LEAF - 1) / LEAF)
            .mapToDouble(leaf -> members.p(rows[leaf * LEAF]))
            .toArray();
    this.leaves = HashCommon.nextPowerOfTwo(leastP.length);
    this.pulls = new double[2 * leaves];
    for (int node = leaves + leastP.length - 1; node > 0; node--) {
      refresh(node);
    }
  }

  boolean isSpent() {
    return pulls[1] == 0;
  }

  /** Offers every row that makes the list. */
  void offer(Shortlist best, long slot) {
    visit(1, bound(1, slot), best, slot);
  }

  private void visit(int node, long bound, Shortlist best, long slot) {
    if (pulls[node] == 0 || !best.mightTake(bound)) {
      return;
    }
    if (node >= leaves) {
      int first = (node - leaves) * LEAF;
      for (int i = first; i < Math.min(first + LEAF, rows.length); i++) {
        members.offer(rows[i], best, slot);
      }
    } else {
      long left = bound(2 * node, slot);
      long right = bound(2 * node + 1, slot);
      int better = right > left ? 2 * node + 1 : 2 * node;
      visit(better, Math.max(left, right), best, slot);
      visit(better ^ 1, Math.min(left, right), best, slot);
    }
    refresh(node);
  }

  private long bound(int node, long slot) {
    if (pulls[node] == 0) {
      return Score.ZERO;
    }
    int depthBelow = Integer.numberOfLeadingZeros(node) - Integer.numberOfLeadingZeros(leaves);
    double p = leastP[(node << depthBelow) - leaves];
    return shape.indexScore(ROUNDING * pulls[node] / p, slot - sample, p);
  }

  private void refresh(int node) {
    if (node < leaves) {
      pulls[node] = Math.max(pulls[2 * node], pulls[2 * node + 1]);
      return;
    }
    int first = (node - leaves) * LEAF;
    pulls[node] = 0;
    for (int i = first; i < Math.min(first + LEAF, rows.length); i++) {
      pulls[node] = Math.max(pulls[node], members.pull(rows[i]));
    }
  }
}
