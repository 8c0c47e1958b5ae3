package io.freshet.core.rank;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.index.WhittleIndex;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;

/**
 * Sources of one cost shape and one age that were never polled, searched by branch and bound.
 *
 * <p>Their Whittle index is {@code weight * p / size}, here called the scale, times a function that
 * falls as {@code p} rises. So at any age, a range of rows is bounded by its greatest scale and its
 * least {@code p}. A binary tree keeps both for each range.
 */
final class UntriedCohort {
  private static final int ROWS_PER_LEAF = 4;
  private static final long NODE_BITS = (1 << 23) - 1;
  private static final double ROUNDING_MARGIN = 1 + 1e-9;

  private final UnweightedCost shape;
  private final long sample;
  private final Members members;
  private final int[] rows;

  /**
   * The binary tree. Each node has a bound on its rows' {@code weight * p / size}, followed by
   * their least {@code p}.
   */
  private final double[] nodes;

  private final int leaves;

  /** The nodes still to search, highest bound first. An entry's low bits are the node's number. */
  private final LongHeapPriorityQueue frontier = new LongHeapPriorityQueue();

  private final IntArrayList opened = new IntArrayList();

  /** What the cohort must know of its rows. */
  interface Members {
    double p(int row);

    /** {@code weight * p / size}, or 0 if the row has since moved elsewhere in the ranker. */
    double scale(int row);

    /** Offers the row unless it has moved, and then the rows of equal cost, size and p. */
    void offerChain(int row, Shortlist shortlist, long slot);
  }

  /** The bounds are tight if {@code rows} are in order of {@code p}. */
  UntriedCohort(UnweightedCost shape, long sample, int[] rows, Members members) {
    this.shape = shape;
    this.sample = sample;
    this.members = members;
    this.rows = rows;
    this.leaves = (rows.length + ROWS_PER_LEAF - 1) / ROWS_PER_LEAF;
    this.nodes = new double[2 * 2 * leaves];
    for (int node = 2 * leaves - 1; node > 0; node--) {
      refresh(node);
      nodes[2 * node + 1] =
          node < leaves
              ? Math.min(leastP(2 * node), leastP(2 * node + 1))
              : leastPOfLeaf((node - leaves) * ROWS_PER_LEAF);
    }
  }

  /** Offers every row whose bound could get onto the shortlist. */
  void search(Shortlist shortlist, long slot) {
    frontier.clear();
    consider(1, shortlist, slot);
    while (!frontier.isEmpty() && shortlist.mightTake(~frontier.firstLong() | NODE_BITS)) {
      int node = (int) (~frontier.dequeueLong() & NODE_BITS);
      if (node < leaves) {
        consider(2 * node, shortlist, slot);
        consider(2 * node + 1, shortlist, slot);
        continue;
      }
      opened.add(node);
      int first = (node - leaves) * ROWS_PER_LEAF;
      for (int i = first; i < Math.min(first + ROWS_PER_LEAF, rows.length); i++) {
        members.offerChain(rows[i], shortlist, slot);
      }
    }
  }

  /**
   * Updates the bounds of the leaves that were searched, since rows may have left them. Returns
   * whether the cohort has any row left.
   */
  boolean dropReleasedRows() {
    for (int i = 0; i < opened.size(); i++) {
      int node = opened.getInt(i);
      while (node > 0 && refresh(node)) {
        node /= 2;
      }
    }
    opened.clear();
    return scale(1) > 0;
  }

  private void consider(int node, Shortlist shortlist, long slot) {
    if (scale(node) > 0) {
      long bound = bound(node, slot);
      if (shortlist.mightTake(bound)) {
        frontier.enqueue(~((bound & ~NODE_BITS) | node));
      }
    }
  }

  private long bound(int node, long slot) {
    return WhittleIndex.score(
        shape, ROUNDING_MARGIN * scale(node) / leastP(node), slot - sample, leastP(node));
  }

  /** Recomputes the node's greatest {@code weight * p / size}, and returns whether it changed. */
  private boolean refresh(int node) {
    double before = scale(node);
    nodes[2 * node] =
        node < leaves
            ? Math.max(scale(2 * node), scale(2 * node + 1))
            : greatestScale((node - leaves) * ROWS_PER_LEAF);
    return scale(node) != before;
  }

  private double greatestScale(int first) {
    double greatest = 0;
    for (int i = first; i < Math.min(first + ROWS_PER_LEAF, rows.length); i++) {
      greatest = Math.max(greatest, members.scale(rows[i]));
    }
    return greatest;
  }

  private double leastPOfLeaf(int first) {
    double least = 1;
    for (int i = first; i < Math.min(first + ROWS_PER_LEAF, rows.length); i++) {
      least = Math.min(least, members.p(rows[i]));
    }
    return least;
  }

  private double scale(int node) {
    return nodes[2 * node];
  }

  private double leastP(int node) {
    return nodes[2 * node + 1];
  }
}
