package io.freshet.core.rank;

import io.freshet.core.cost.CostShape;
import io.freshet.core.index.WhittleIndex;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;

/**
 * Untried sources of one shape and one age, searched by branch and bound.
 *
 * <p>Their Whittle index is {@code weight * p / size}, here called the pull, times a function that
 * falls as {@code p} rises. So with the rows in order of {@code p}, any range of them is bounded at
 * any age by its greatest pull and its first {@code p}. A tree over the ranges keeps those pulls.
 */
final class UntriedCohort {
  private static final int LEAF = 4;
  private static final long NODE_BITS = (1 << 23) - 1;
  private static final double ROUNDING = 1 + 1e-9;

  private final CostShape shape;
  private final long sample;
  private final Members members;
  private final int[] rows;

  /**
   * A binary tree from node 1: each node's greatest pull, and beside it, on the same cache line,
   * its least {@code p}. A pull is never too low, and is corrected by {@link #tidy}.
   */
  private final double[] nodes;

  private final int leaves;

  /** The nodes still to open, best first: each is its bound, rounded up, with its number below. */
  private final LongHeapPriorityQueue frontier = new LongHeapPriorityQueue();

  private final IntArrayList opened = new IntArrayList();

  /** What the cohort must know of its rows. */
  interface Members {
    double p(int row);

    /** {@code weight * p / size}, or 0 once the row has stopped waiting. */
    double pull(int row);

    /** Offers the row if it still waits. */
    void offer(int row, Shortlist best, long slot);
  }

  /** {@code rows} are in order of {@code p}. */
  UntriedCohort(CostShape shape, long sample, int[] rows, Members members) {
    this.shape = shape;
    this.sample = sample;
    this.members = members;
    this.rows = rows;
    this.leaves = (rows.length + LEAF - 1) / LEAF;
    this.nodes = new double[2 * 2 * leaves];
    for (int node = 2 * leaves - 1; node > 0; node--) {
      refresh(node);
      nodes[2 * node + 1] =
          node < leaves
              ? Math.min(leastP(2 * node), leastP(2 * node + 1))
              : members.p(rows[(node - leaves) * LEAF]);
    }
  }

  boolean isSpent() {
    return pull(1) == 0;
  }

  /** Offers every row that makes the list. */
  void offer(Shortlist best, long slot) {
    frontier.clear();
    consider(1, best, slot);
    while (!frontier.isEmpty() && best.mightTake(~frontier.firstLong() | NODE_BITS)) {
      int node = (int) (~frontier.dequeueLong() & NODE_BITS);
      if (node < leaves) {
        consider(2 * node, best, slot);
        consider(2 * node + 1, best, slot);
        continue;
      }
      opened.add(node);
      int first = (node - leaves) * LEAF;
      for (int i = first; i < Math.min(first + LEAF, rows.length); i++) {
        members.offer(rows[i], best, slot);
      }
    }
  }

  /** Drops the rows that have stopped waiting from the leaves that were opened. */
  void tidy() {
    for (int i = 0; i < opened.size(); i++) {
      int node = opened.getInt(i);
      while (node > 0 && refresh(node)) {
        node /= 2;
      }
    }
    opened.clear();
  }

  private void consider(int node, Shortlist best, long slot) {
    if (pull(node) > 0) {
      long bound = bound(node, slot);
      if (best.mightTake(bound)) {
        frontier.enqueue(~((bound & ~NODE_BITS) | node));
      }
    }
  }

  private long bound(int node, long slot) {
    return WhittleIndex.score(
        shape, ROUNDING * pull(node) / leastP(node), slot - sample, leastP(node));
  }

  /** Returns whether the node's pull changed. */
  private boolean refresh(int node) {
    double before = pull(node);
    nodes[2 * node] =
        node < leaves
            ? Math.max(pull(2 * node), pull(2 * node + 1))
            : greatestPull((node - leaves) * LEAF);
    return pull(node) != before;
  }

  private double greatestPull(int first) {
    double greatest = 0;
    for (int i = first; i < Math.min(first + LEAF, rows.length); i++) {
      greatest = Math.max(greatest, members.pull(rows[i]));
    }
    return greatest;
  }

  private double pull(int node) {
    return nodes[2 * node];
  }

  private double leastP(int node) {
    return nodes[2 * node + 1];
  }
}
