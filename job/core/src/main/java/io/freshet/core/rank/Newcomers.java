package io.freshet.core.rank;

import io.freshet.core.cost.Shape;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Holds back sources that joined together and of which nothing was heard yet.
 *
 * <p>They all have the same small age, so their scores grow far faster than the gaps between them,
 * and no bound over time could tell them apart. Their order is known in other ways:
 *
 * <ul>
 *   <li>Sources that are alike form a chain in id order. Each waits until the one before it makes a
 *       shortlist.
 *   <li>The Whittle index is {@code weight * p} times a function that falls as {@code p} rises. So
 *       sources of one shape form a queue by {@code weight * p}, which the head's product and the
 *       least {@code p} behind it bound at any age.
 * </ul>
 */
final class Newcomers {
  /** A queue takes a bound in every slot, which fewer rows than this do not repay. */
  private static final int SHORTEST_QUEUE = 128;

  private static final double ROUNDING = 1 + 1e-9;
  private static final int NONE = -1;

  private final SourceTable sources;
  private final Policy policy;
  private final Tiers tiers;
  private final BitSet waiting = new BitSet();
  private final List<Line> queues = new ArrayList<>();
  private final IntArrayList listed = new IntArrayList();
  private int[] successors = new int[0];
  private int waitingCount;

  private static final class Line {
    final int[] rows;
    final double[] leastP;
    int head;

    Line(int[] rows) {
      this.rows = rows;
      this.leastP = new double[rows.length];
    }
  }

  Newcomers(SourceTable sources, Policy policy, Tiers tiers) {
    this.sources = sources;
    this.policy = policy;
    this.tiers = tiers;
  }

  /** Takes rows that are not in the tiers, and passes on those that gain nothing by waiting. */
  void enlist(int[] rows) {
    int known = successors.length;
    successors = Arrays.copyOf(successors, sources.ids().capacity());
    Arrays.fill(successors, known, successors.length, NONE);
    IntArrays.unstableSort(
        rows,
        (a, b) -> {
          int order = compareCohorts(a, b);
          order = order != 0 ? order : compareWithinCohort(a, b);
          return order != 0 ? order : sources.ids().compare(a, b);
        });
    IntArrayList heads = new IntArrayList();
    for (int i = 0; i < rows.length; i++) {
      boolean sameCohort = i > 0 && compareCohorts(rows[i - 1], rows[i]) == 0;
      if (!sameCohort) {
        queue(heads);
      }
      if (sameCohort && compareWithinCohort(rows[i - 1], rows[i]) == 0) {
        successors[rows[i - 1]] = rows[i];
      } else {
        heads.add(rows[i]);
      }
      waiting.set(rows[i]);
      waitingCount++;
    }
    queue(heads);
  }

  /** The row is no longer like the others, or is gone. */
  void leave(int row) {
    if (waitingCount > 0) {
      stopWaiting(row);
      releaseSuccessor(row);
    }
  }

  /** Releases every row that could make the list, and offers it. */
  void offer(Shortlist best, long slot) {
    if (waitingCount == 0) {
      queues.clear();
      return;
    }
    listed.clear();
    for (int place = 0; place < best.size(); place++) {
      listed.add(best.row(place));
    }
    for (int i = 0; i < listed.size(); i++) {
      offerChain(releaseSuccessor(listed.getInt(i)), best, slot);
    }
    for (int i = 0; i < queues.size(); i++) {
      offerQueue(queues.get(i), best, slot);
    }
  }

  private void offerQueue(Line queue, Shortlist best, long slot) {
    for (; queue.head < queue.rows.length; queue.head++) {
      int row = queue.rows[queue.head];
      if (waiting.get(row)) {
        double leastP = queue.leastP[queue.head];
        if (!best.mightTake(
            sources
                .shape(row)
                .indexScore(ROUNDING * pull(row) / leastP, sources.age(row, slot), leastP))) {
          return;
        }
        offerChain(release(row), best, slot);
      }
    }
  }

  private void offerChain(int head, Shortlist best, long slot) {
    int row = head;
    while (row != NONE && best.offer(row, policy.score(row, slot))) {
      row = releaseSuccessor(row);
    }
  }

  private int releaseSuccessor(int row) {
    if (row >= successors.length || successors[row] == NONE) {
      return NONE;
    }
    int successor = successors[row];
    successors[row] = NONE;
    return release(successor);
  }

  private int release(int row) {
    if (!stopWaiting(row)) {
      return NONE;
    }
    tiers.add(row);
    return row;
  }

  private boolean stopWaiting(int row) {
    boolean was = waiting.get(row);
    if (was) {
      waiting.clear(row);
      waitingCount--;
    }
    return was;
  }

  private void queue(IntArrayList heads) {
    if (heads.size() < SHORTEST_QUEUE || Double.isNaN(policy.untriedP(heads.getInt(0)))) {
      heads.forEach((int row) -> release(row));
    } else {
      Line queue = new Line(heads.toIntArray());
      double least = 1;
      for (int i = queue.rows.length - 1; i >= 0; i--) {
        least = Math.min(least, policy.untriedP(queue.rows[i]));
        queue.leastP[i] = least;
      }
      queues.add(queue);
    }
    heads.clear();
  }

  private double pull(int row) {
    return sources.weight(row) * policy.untriedP(row);
  }

  private int compareCohorts(int a, int b) {
    int order = Long.compare(sources.sample(a), sources.sample(b));
    Shape shape = sources.shape(a);
    return order != 0 || !policy.weighsCost() || shape.equals(sources.shape(b))
        ? order
        : shape.text().compareTo(sources.shape(b).text());
  }

  private int compareWithinCohort(int a, int b) {
    if (!policy.weighsCost()) {
      return 0;
    }
    int order = Double.compare(pull(b), pull(a));
    order = order != 0 ? order : Double.compare(sources.weight(b), sources.weight(a));
    return order != 0 ? order : Double.compare(sources.statedP(a), sources.statedP(b));
  }
}
