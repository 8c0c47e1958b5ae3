package io.freshet.core.rank;

import io.freshet.core.policy.Policy;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;

/**
 * Upper bounds on the scores of the sources that the {@link Ranker} does not score in every slot.
 *
 * <p>A leaf covers eight neighbouring rows. It holds an expiry slot, the highest ceiling that any
 * of its rows has until then, and the row with that ceiling. An inner node holds the better bound
 * of its two children, and the earlier expiry. So the root bounds every row in the tree, and shows
 * whether any leaf has expired.
 *
 * <p>A leaf expires up to an eighth earlier than its first row could reach the ranker's threshold.
 * Bounds that ran right up to the threshold would need fewer renewals, but a slight fall in the top
 * scores would then open every leaf in one slot.
 */
final class TournamentTree {
  private static final int LEAF_BITS = 3;
  private static final int ROOT = 1;

  private static final int NO_ROW = -1;
  private static final long EXPIRED = Long.MIN_VALUE;

  /**
   * A leaf's bound is recomputed at least about this many times in the time that it takes to poll
   * every row.
   */
  private static final int RENEWALS_PER_ROUND = 16;

  /**
   * A row that will reach the threshold score within this many of the cell's polls is handed to the
   * ranker at once, which saves computing its leaf's bound again.
   */
  private static final int NEARLY_DUE_POLLS = 4;

  // The fields of a node lie side by side in one array, so that siblings share a cache line.
  private static final int EXPIRY = 0;
  private static final int BOUND = 1;
  private static final int TIE_KEY = 2;
  private static final int ROW = 3;
  private static final int FIELDS = 4;

  private final Policy policy;
  private final RankOrder order;
  private final IntPredicate promote;

  /** The children of node n are 2n and 2n + 1, and the leaves are the second half of the nodes. */
  private long[] nodes = {};

  /** For each leaf, one bit for each of its rows that is in the tree. */
  private byte[] members = {};

  private int size;
  private long thresholdScore = Long.MIN_VALUE;
  private long thresholdTieKey;
  private int pollsPerSlot = 1;

  /** {@code promote} is offered each row that nears the top, and returns true if it takes it. */
  TournamentTree(Policy policy, RankOrder order, IntPredicate promote) {
    this.policy = policy;
    this.order = order;
    this.promote = promote;
  }

  /** Sets the score and tie-break key that a leaf's bound should not pass when it is recomputed. */
  void setThreshold(long score, long tieKey, int newPollsPerSlot) {
    thresholdScore = score;
    thresholdTieKey = tieKey;
    pollsPerSlot = newPollsPerSlot;
  }

  boolean contains(int row) {
    return row >> LEAF_BITS < members.length && (members[row >> LEAF_BITS] & bitOf(row)) != 0;
  }

  void add(int row) {
    expire(join(row));
  }

  /** Adds a row, and keeps its leaf's bound if that covers the row from {@code slot} on. */
  void add(int row, long slot) {
    int node = join(row);
    if (rowOf(node) == NO_ROW
        || get(node, EXPIRY) < slot
        || beats(policy.ceiling(row, slot, get(node, EXPIRY)), order.tieKey(row), row, node)) {
      expire(node);
    }
  }

  private int join(int row) {
    makeRoomForAllRows();
    members[row >> LEAF_BITS] |= (byte) bitOf(row);
    size++;
    return leafOf(row);
  }

  void remove(int row) {
    if (contains(row)) {
      members[row >> LEAF_BITS] &= (byte) ~bitOf(row);
      size--;
      // The leaf's bound needs recomputing only if it came from the removed row.
      if (rowOf(leafOf(row)) == row) {
        expire(leafOf(row));
      }
    }
  }

  /** Makes every bound valid in this slot. Call it after any change, before the tree is read. */
  void renewExpired(long slot) {
    makeRoomForAllRows();
    renew(ROOT, slot);
  }

  /** Whether some row in the tree could still get onto the shortlist. */
  boolean hasBoundFor(Shortlist shortlist) {
    return rowOf(ROOT) != NO_ROW
        && shortlist.wouldTake(get(ROOT, BOUND), get(ROOT, TIE_KEY), rowOf(ROOT));
  }

  /**
   * Replaces the highest bound by its leaf's exact scores. If the bound was exact already, its row
   * is the best in the tree: it is taken out, and given to {@code best}.
   */
  void openBestLeaf(long slot, IntConsumer best) {
    int row = rowOf(ROOT);
    if (policy.score(row, slot) == get(ROOT, BOUND)) {
      remove(row);
      best.accept(row);
    }
    expire(leafOf(row));
    setExactBound(leafOf(row), slot);
    renew(ROOT, slot);
  }

  private void renew(int node, long slot) {
    if (get(node, EXPIRY) >= slot) {
      return;
    }
    if (node >= members.length) {
      renewLeaf(node, slot);
      return;
    }
    int left = 2 * node;
    int right = left + 1;
    renew(left, slot);
    renew(right, slot);
    int better =
        rowOf(right) != NO_ROW && beats(get(right, BOUND), get(right, TIE_KEY), rowOf(right), left)
            ? right
            : left;
    set(
        node,
        Math.min(get(left, EXPIRY), get(right, EXPIRY)),
        get(better, BOUND),
        get(better, TIE_KEY),
        rowOf(better));
  }

  /** Recomputes a leaf's bound, to expire shortly before any row passes the threshold score. */
  private void renewLeaf(int leaf, long slot) {
    // The bound's lifetime is randomised, so that leaves filled together do not expire together.
    long usual = 2L + size / pollsPerSlot / RENEWALS_PER_ROUND;
    long span = usual + (((HashCommon.mix(slot + leaf) >>> 32) * usual) >>> 32);
    set(leaf, EXPIRED, Long.MIN_VALUE, 0, NO_ROW);
    for (int rest = membersOf(leaf); rest != 0; rest &= rest - 1) {
      int row = firstRow(leaf, rest);
      long ceiling = policy.ceiling(row, slot, slot + span);
      if (passesThreshold(ceiling, row)) {
        long shorter = spanBelowThreshold(row, slot, span);
        if (shorter * pollsPerSlot < NEARLY_DUE_POLLS && promote.test(row)) {
          remove(row);
          continue;
        }
        span = shorter;
        ceiling = policy.ceiling(row, slot, slot + span);
      }
      raiseBound(leaf, ceiling, row);
    }
    nodes[FIELDS * leaf + EXPIRY] = rowOf(leaf) == NO_ROW ? Long.MAX_VALUE : slot + span;
  }

  /** Finds, to within an eighth, for how many slots the row stays below the threshold score. */
  private long spanBelowThreshold(int row, long slot, long tooLong) {
    long safe = 0;
    long unsafe = tooLong;
    while (unsafe - safe > 1 + (safe / 8)) {
      long middle = safe == 0 ? (unsafe + 2) / 3 : (safe + unsafe) / 2;

      if (passesThreshold(policy.ceiling(row, slot, slot + middle), row)) {
        unsafe = middle;
      } else {
        safe = middle;
      }
    }
    return safe;
  }

  private boolean passesThreshold(long ceiling, int row) {
    return ceiling > thresholdScore
        || (ceiling == thresholdScore && order.tieKey(row) > thresholdTieKey);
  }

  private void setExactBound(int leaf, long slot) {
    set(leaf, slot, Long.MIN_VALUE, 0, NO_ROW);
    for (int rest = membersOf(leaf); rest != 0; rest &= rest - 1) {
      raiseBound(leaf, policy.score(firstRow(leaf, rest), slot), firstRow(leaf, rest));
    }
  }

  private void raiseBound(int leaf, long ceiling, int row) {
    if (ceiling >= get(leaf, BOUND) && beats(ceiling, order.tieKey(row), row, leaf)) {
      set(leaf, get(leaf, EXPIRY), ceiling, order.tieKey(row), row);
    }
  }

  /** Marks a node and its ancestors as expired, so that {@link #renewExpired} recomputes them. */
  private void expire(int node) {
    for (int above = node; above >= ROOT && get(above, EXPIRY) != EXPIRED; above /= 2) {
      nodes[FIELDS * above + EXPIRY] = EXPIRED;
    }
  }

  /**
   * Grows the tree with the source table, so that the work falls in the slot that adds the sources.
   * The leaves keep their bounds, and all other nodes start as expired.
   */
  private void makeRoomForAllRows() {
    int leaves = 1 + (order.sources().ids().capacity() >> LEAF_BITS);
    if (leaves <= members.length) {
      return;
    }
    long[] old = nodes;
    nodes = new long[FIELDS * 2 * leaves];
    Arrays.fill(nodes, EXPIRED);
    System.arraycopy(old, old.length / 2, nodes, nodes.length / 2, old.length / 2);
    members = Arrays.copyOf(members, leaves);
  }

  private boolean beats(long score, long tieKey, int row, int node) {
    return rowOf(node) == NO_ROW
        || order.beats(score, tieKey, row, get(node, BOUND), get(node, TIE_KEY), rowOf(node));
  }

  private int leafOf(int row) {
    return members.length + (row >> LEAF_BITS);
  }

  private int membersOf(int leaf) {
    return Byte.toUnsignedInt(members[leaf - members.length]);
  }

  private int firstRow(int leaf, int memberBits) {
    return ((leaf - members.length) << LEAF_BITS) + Integer.numberOfTrailingZeros(memberBits);
  }

  private static int bitOf(int row) {
    return 1 << (row & ((1 << LEAF_BITS) - 1));
  }

  private int rowOf(int node) {
    return (int) get(node, ROW);
  }

  private long get(int node, int field) {
    return nodes[FIELDS * node + field];
  }

  private void set(int node, long expiry, long bound, long tieKey, int row) {
    nodes[FIELDS * node + EXPIRY] = expiry;
    nodes[FIELDS * node + BOUND] = bound;
    nodes[FIELDS * node + TIE_KEY] = tieKey;
    nodes[FIELDS * node + ROW] = row;
  }

  /** For tests: throws if a row's score in this slot beats the bound of any node above it. */
  void checkInvariants(long slot) {
    for (int row = 0; row < members.length << LEAF_BITS; row++) {
      for (int node = leafOf(row); contains(row) && node >= ROOT; node /= 2) {
        if (get(node, EXPIRY) < slot
            || beats(policy.score(row, slot), order.tieKey(row), row, node)) {
          throw new IllegalStateException("node " + node + " does not bound row " + row);
        }
      }
    }
  }
}
