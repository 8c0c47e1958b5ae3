package io.freshet.core.rank;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds sources that joined in the same slot and have not been polled yet.
 *
 * <p>They all have the same small age, so their scores grow far faster than the gaps between them,
 * and no bound over time could tell them apart. Their order is known in two other ways.
 *
 * <ul>
 *   <li><b>Twins</b> have the same cost, size and {@code p}, so they rank in the order of their
 *       ids. They form a chain, and each is scored only once the one before it is on the shortlist.
 *   <li>The heads of the chains with one cost shape form an {@link UntriedCohort}.
 * </ul>
 */
final class UntriedSources implements UntriedCohort.Members {
  /**
   * A group with fewer distinct sources than this is ranked as usual, since each {@link
   * UntriedCohort} takes some work in every slot.
   */
  private static final int SMALLEST_COHORT = 128;

  private static final int ROW_BITS = 24;
  private static final int NO_ROW = -1;

  /** What the sources of a cohort share. The shape is null if the policy ignores costs. */
  private record CohortKey(long sample, @Nullable UnweightedCost shape) {}

  private final SourceTable sources;
  private final Policy policy;
  private final IntConsumer rankAsUsual;
  private final List<UntriedCohort> cohorts = new ArrayList<>();
  private final BitSet held = new BitSet();
  private int heldCount;

  /** The rows that were added since the last ranking, and have not been grouped yet. */
  private final BitSet unsorted = new BitSet();

  /**
   * The rows put on the shortlist in this ranking. A row that was reused for a new source may also
   * be reached through an old link in {@link #nextTwin}, and must not be listed twice.
   */
  private final IntOpenHashSet offered = new IntOpenHashSet();

  /** For each row, the next by id with the same cost, size and p. Empty if no row has one. */
  private int[] nextTwin = {};

  /** {@code rankAsUsual} is given each row that leaves this class but may still be polled. */
  UntriedSources(SourceTable sources, Policy policy, IntConsumer rankAsUsual) {
    this.sources = sources;
    this.policy = policy;
    this.rankAsUsual = rankAsUsual;
  }

  void add(int row) {
    held.set(row);
    unsorted.set(row);
    heldCount++;
  }

  boolean contains(int row) {
    return held.get(row);
  }

  /** Forgets a row that changed or left, and has the next identical source ranked as usual. */
  void remove(int row) {
    if (heldCount > 0) {
      release(row);
      int twin = nextTwinOf(row);
      if (twin != NO_ROW) {
        nextTwin[row] = NO_ROW;
        passOn(twin);
      }
    }
  }

  /** Takes a row out, and returns whether it was here. Its entry in {@link #nextTwin} is kept. */
  boolean release(int row) {
    boolean wasHeld = heldCount > 0 && held.get(row);
    if (wasHeld) {
      held.clear(row);
      heldCount--;
    }
    return wasHeld;
  }

  private void passOn(int row) {
    if (release(row)) {
      rankAsUsual.accept(row);
    }
  }

  /** Groups the newly added rows, and drops the groups that have no rows left. */
  void startRanking() {
    offered.clear();
    cohorts.removeIf(cohort -> heldCount == 0 || !cohort.dropReleasedRows());
    if (heldCount == 0 && nextTwin.length > 0) {
      nextTwin = new int[0];
    }
    if (!unsorted.isEmpty()) {
      Map<CohortKey, IntArrayList> groups = new LinkedHashMap<>();
      unsorted.stream()
          .filter(held::get)
          .forEach(row -> groups.computeIfAbsent(keyOf(row), key -> new IntArrayList(1)).add(row));
      unsorted.clear();
      groups.values().forEach(rows -> formCohort(linkTwins(rows)));
    }
  }

  /** Offers the shortlist every row of a cohort that could get onto it. */
  void search(Shortlist shortlist, long slot) {
    cohorts.forEach(cohort -> cohort.search(shortlist, slot));
  }

  /** Offers the shortlist the sources identical to this row, in id order, until one is refused. */
  void offerTwinsOf(int row, Shortlist shortlist, long slot) {
    offerChain(nextTwinOf(row), shortlist, slot);
  }

  @Override
  public void offerChain(int head, Shortlist shortlist, long slot) {
    int row = head;
    while (row != NO_ROW
        && held.get(row)
        && !offered.contains(row)
        && shortlist.offer(row, policy.score(row, slot))) {
      offered.add(row);
      row = nextTwinOf(row);
    }
  }

  @Override
  public double p(int row) {
    return policy.untriedP(row);
  }

  @Override
  public double scale(int row) {
    return held.get(row)
        ? Math.max(
            Double.MIN_NORMAL,
            sources.weight(row) * p(row) / policy.untriedSize(row, sources.rules(row)))
        : 0;
  }

  private long bothSizes(int row) {
    return (long) sources.rules(row).size() << Integer.SIZE | sources.rules(row).missSize();
  }

  private int nextTwinOf(int row) {
    return row < nextTwin.length ? nextTwin[row] : NO_ROW;
  }

  private CohortKey keyOf(int row) {
    return new CohortKey(sources.sample(row), policy.weighsCost() ? sources.shape(row) : null);
  }

  /**
   * Chains rows of equal cost, size and p by id, and returns each chain's first row, roughly by
   * {@code p}. Comparing two rows takes several cache misses, so the rows are sorted by a numeric
   * key first, and are compared only where the keys are equal.
   */
  private int[] linkTwins(IntArrayList group) {
    long[] keyed = group.intStream().mapToLong(row -> roughKey(row) << ROW_BITS | row).toArray();
    LongArrays.radixSort(keyed);
    int[] rows = Arrays.stream(keyed).mapToInt(key -> (int) key & ((1 << ROW_BITS) - 1)).toArray();
    IntArrayList heads = new IntArrayList();
    for (int from = 0, to = 1; from < rows.length; from = to++) {
      while (to < rows.length && keyed[to] >> ROW_BITS == keyed[from] >> ROW_BITS) {
        to++;
      }
      IntArrays.quickSort(rows, from, to, this::compareFieldsThenIds);
      for (int i = from; i < to; i++) {
        if (i > from && compareFields(rows[i - 1], rows[i]) == 0) {
          link(rows[i - 1], rows[i]);
        } else {
          heads.add(rows[i]);
        }
      }
    }
    return heads.toIntArray();
  }

  private int compareFieldsThenIds(int a, int b) {
    int order = compareFields(a, b);
    return order != 0 ? order : sources.ids().compare(a, b);
  }

  /** Twenty bits of {@code p}, followed by the twenty leading bits of the weight. */
  private long roughKey(int row) {
    return policy.weighsCost()
        ? (long) (sources.statedP(row) * 0xFFFFF) << 20
            | Float.floatToRawIntBits((float) sources.weight(row)) >>> 11
        : 0;
  }

  /** Orders rows by p, weight and size. Zero means that the policy scores them alike. */
  private int compareFields(int a, int b) {
    if (!policy.weighsCost()) {
      return 0;
    }
    int order = Double.compare(sources.statedP(a), sources.statedP(b));
    order = order != 0 ? order : Double.compare(sources.weight(a), sources.weight(b));
    return order != 0 ? order : Long.compare(bothSizes(a), bothSizes(b));
  }

  private void link(int row, int twin) {
    int known = nextTwin.length;
    if (row >= known) {
      nextTwin = Arrays.copyOf(nextTwin, sources.ids().capacity());
      Arrays.fill(nextTwin, known, nextTwin.length, NO_ROW);
    }
    nextTwin[row] = twin;
  }

  private void formCohort(int[] heads) {
    int first = heads[0];
    if (heads.length < SMALLEST_COHORT || Double.isNaN(p(first))) {
      Arrays.stream(heads).forEach(this::passOn);
    } else {
      cohorts.add(new UntriedCohort(sources.shape(first), sources.sample(first), heads, this));
    }
  }
}
