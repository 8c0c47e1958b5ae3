package io.freshet.core.rank;

import io.freshet.core.cost.CostShape;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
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
 *   <li>The heads of chains with one shape form a {@link UntriedCohort}.
 * </ul>
 */
final class UntriedSources implements UntriedCohort.Members {
  /** A cohort takes a bound in every slot, which fewer rows than this do not repay. */
  private static final int SMALLEST_COHORT = 128;

  private static final int NONE = -1;

  private final SourceTable sources;
  private final Policy policy;
  private final Tiers tiers;
  private final BitSet waiting = new BitSet();
  private final List<UntriedCohort> cohorts = new ArrayList<>();
  private final IntArrayList listed = new IntArrayList();

  /** Waiting rows that made the list in this pass, at least for a while. */
  private final IntOpenHashSet tentative = new IntOpenHashSet();

  /** The next row of each chain. It is empty while no two sources are alike. */
  private int[] successors = new int[0];

  private int waitingCount;

  UntriedSources(SourceTable sources, Policy policy, Tiers tiers) {
    this.sources = sources;
    this.policy = policy;
    this.tiers = tiers;
  }

  /** Takes rows that are not in the tiers, and passes on those that gain nothing by waiting. */
  void hold(int[] rows) {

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
        formCohort(heads);
      }
      if (sameCohort && compareWithinCohort(rows[i - 1], rows[i]) == 0) {
        chain(rows[i - 1], rows[i]);
      } else {
        heads.add(rows[i]);
      }
      waiting.set(rows[i]);
      waitingCount++;
    }
    formCohort(heads);
  }

  private void chain(int row, int successor) {
    int known = successors.length;
    if (row >= known) {
      successors = Arrays.copyOf(successors, sources.ids().capacity());
      Arrays.fill(successors, known, successors.length, NONE);
    }
    successors[row] = successor;
  }

  /** The row is no longer like the others, or is gone. */
  void leave(int row) {
    int successor = successorOf(row);
    if (waitingCount > 0) {
      stopWaiting(row);
      moveToTiers(successor);
    }
    if (successor != NONE) {
      successors[row] = NONE;
    }
  }

  /** Offers every waiting row that could make the list. */
  void offer(Shortlist best, long slot) {
    if (waitingCount == 0) {
      return;
    }
    listed.clear();
    for (int place = 0; place < best.size(); place++) {
      listed.add(best.row(place));
    }
    for (int i = 0; i < listed.size(); i++) {
      offer(successorOf(listed.getInt(i)), best, slot);
    }
    for (int i = 0; i < cohorts.size(); i++) {
      cohorts.get(i).offer(best, slot);
    }
    tentative.clear();
  }

  /** Moves the waiting rows of the final list into the tiers. */
  void moveListedToTiers(Shortlist best) {
    for (int place = 0; waitingCount > 0 && place < best.size(); place++) {
      moveToTiers(best.row(place));
    }
    for (int i = cohorts.size() - 1; i >= 0; i--) {
      cohorts.get(i).tidy();
      if (waitingCount == 0 || cohorts.get(i).isSpent()) {
        cohorts.remove(i);
      }
    }
    if (waitingCount == 0 && successors.length > 0) {
      successors = new int[0];
    }
  }

  /** Offers a chain from this row on, as far as it makes the list. */
  @Override
  public void offer(int head, Shortlist best, long slot) {
    int row = head;
    while (row != NONE
        && waiting.get(row)
        && !tentative.contains(row)
        && best.offer(row, policy.score(row, slot))) {
      tentative.add(row);
      row = successorOf(row);
    }
  }

  @Override
  public double p(int row) {
    return policy.untriedP(row);
  }

  @Override
  public double pull(int row) {
    return waiting.get(row)
        ? Math.max(Double.MIN_NORMAL, sources.weight(row) * p(row) / size(row))
        : 0;
  }

  private int size(int row) {
    return sources.rules(row).size();
  }

  private int successorOf(int row) {
    return row < successors.length ? successors[row] : NONE;
  }

  private void moveToTiers(int row) {
    if (row != NONE && stopWaiting(row)) {
      tiers.add(row);
    }
  }

  private boolean stopWaiting(int row) {
    boolean was = waiting.get(row);
    if (was) {
      waiting.clear(row);
      waitingCount--;
    }
    return was;
  }

  private void formCohort(IntArrayList heads) {
    if (heads.size() < SMALLEST_COHORT || Double.isNaN(p(heads.getInt(0)))) {
      heads.forEach((int row) -> moveToTiers(row));
    } else {
      int first = heads.getInt(0);
      cohorts.add(
          new UntriedCohort(sources.shape(first), sources.sample(first), heads.toIntArray(), this));
    }
    heads.clear();
  }

  private int compareCohorts(int a, int b) {
    int order = Long.compare(sources.sample(a), sources.sample(b));
    CostShape shape = sources.shape(a);
    return order != 0 || !policy.weighsCost() || shape.equals(sources.shape(b))
        ? order
        : shape.text().compareTo(sources.shape(b).text());
  }

  private int compareWithinCohort(int a, int b) {
    if (!policy.weighsCost()) {
      return 0;
    }
    int order = Double.compare(p(a), p(b));
    order = order != 0 ? order : Double.compare(sources.weight(b), sources.weight(a));
    order = order != 0 ? order : Integer.compare(size(a), size(b));
    return order != 0 ? order : Double.compare(sources.statedP(a), sources.statedP(b));
  }
}
