package io.freshet.core.rank;

import io.freshet.core.policy.Policy;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sorts rows into tiers by how soon they could be polled, so that a slot reads only the first.
 *
 * <p>Each tier is four times the size of the one before. It knows a slot, and a bound that none of
 * its rows exceeds until then. While every bound is in date and below the cut-off, the first tier
 * alone gives the exact answer. A bound that runs out is mostly renewed in place, and the rows that
 * may pass it move up. A tier whose bound is too high is pooled with those before it and dealt out
 * afresh. A tier of {@code n} rows lasts some {@code n / budget} slots, so a slot takes {@code
 * O(budget * log(rows))} work on average.
 */
final class Tiers {
  private static final int RATIO = 4;
  private static final int SMALLEST = 12;

  /** A bound is mostly kept when it is renewed, which is quicker than finding one. */
  private static final int RENEWALS_A_DEAL = 8;

  private static final byte NOWHERE = 0;

  private final Policy policy;
  private final Order order;
  private final Pool pool;

  /** The first tier has no bound: it is read in every slot. */
  private final List<Tier> tiers = new ArrayList<>(List.of(new Tier(0)));

  private final IntArrayList first = tiers.get(0).rows;

  /** Each row's tier plus one, and its place there. */
  private byte[] tierOf = new byte[0];

  private int[] places = new int[0];

  /** Rows that changed, and wait in the first tier for a better place. */
  private final IntArrayList unsettled = new IntArrayList();

  private long[] firstScores = new long[0];
  private long firstCapacity = SMALLEST;

  private static final class Tier {
    final IntArrayList rows = new IntArrayList();
    int renewals;
    long dealtAt;
    long until;

    /**
     * How far ahead to look: too near and the tier is dealt often, too far and its bound is loose.
     */
    long span;

    Bound bound = new Bound(Long.MIN_VALUE, 0, new byte[0]);

    Tier(long span) {
      this.span = span;
    }
  }

  Tiers(Policy policy, Order order) {
    this.policy = policy;
    this.order = order;
    this.pool = new Pool(order);
  }

  void resize(int capacity) {
    tierOf = Arrays.copyOf(tierOf, capacity);
    places = Arrays.copyOf(places, capacity);
  }

  /** Adds a row that is near the top. */
  void add(int row) {
    append(0, row);
  }

  /** Adds a row, or notes that its score has changed. */
  void update(int row) {
    if (tierOf[row] != 1) {
      remove(row);
      add(row);
    }
    if (tiers.size() > 1) {
      unsettled.add(row);
    }
  }

  boolean holds(int row) {
    return tierOf[row] != NOWHERE;
  }

  /** Puts the rows that changed in their tiers, and deals what would not last through a slot. */
  void prepare(long slot, int wanted, long cutOff) {
    firstCapacity -= 1 + firstCapacity / 64;
    for (int i = 0; i < unsettled.size(); i++) {
      if (tierOf[unsettled.getInt(i)] == 1) {
        sink(unsettled.getInt(i), tiers.size() - 1, slot);
      }
    }
    unsettled.clear();
    renewExpired(slot, wanted);
    for (int level = tiers.size() - 1; level > 0; level--) {
      Tier tier = tiers.get(level);
      while (tier.dealtAt == slot
          && tier.span > 0
          && !tier.rows.isEmpty()
          && tier.bound.score() > cutOff) {
        tier.span /= 2;
        redistribute(level, slot, wanted);
      }
    }
  }

  /** Renews the bounds that are out of date. */
  void renewExpired(long slot, int wanted) {
    firstCapacity = Math.max(firstCapacity, SMALLEST + 2L * wanted);
    for (int level = 1; level < tiers.size(); level++) {
      Tier tier = tiers.get(level);
      if (slot <= tier.until || tier.rows.isEmpty()) {
        continue;
      }
      // A span that has shrunk grows only with a new bound.
      boolean hasShrunk = tier.span < capacity(level - 1) / (8L * wanted);
      if (!hasShrunk && ++tier.renewals % RENEWALS_A_DEAL != 0) {
        extend(level, slot);
      } else {
        tier.span += tier.span / 8 + 1;
        redistribute(level, slot, wanted);
      }
    }
    if (first.size() > 2 * firstCapacity + unsettled.size()) {
      redistribute(1, slot, wanted);
    }
  }

  /** Keeps a tier's bound for another span, and moves up the rows that may pass it by then. */
  private void extend(int level, long slot) {
    Tier tier = tiers.get(level);
    tier.until = slot + tier.span;
    for (int place = tier.rows.size() - 1; place >= 0; place--) {
      int row = tier.rows.getInt(place);
      if (order.compare(policy.ceiling(row, slot, tier.until), row, tier.bound) > 0) {
        sink(row, level - 1, slot);
      }
    }
  }

  void offerFirst(Shortlist best, long slot, int wanted) {
    int[] rows = first.elements();
    int size = first.size();
    if (size > firstScores.length) {
      firstScores = new long[2 * size];
    }
    long[] scores = firstScores;
    long highest = Long.MIN_VALUE;
    for (int i = 0; i < size; i++) {
      scores[i] = policy.score(rows[i], slot);
      highest = Math.max(highest, scores[i]);
    }
    // With one row wanted, only the highest score can make it, which spares unpredictable branches.
    long least = wanted == 1 ? highest : Long.MIN_VALUE;
    for (int i = 0; i < size; i++) {
      if (scores[i] >= least) {
        best.offer(rows[i], scores[i]);
      }
    }
  }

  /** Returns false if no later tier can hold a better row; otherwise deals one afresh. */
  boolean repair(Shortlist best, long slot, int wanted) {
    for (int level = 1; level < tiers.size(); level++) {
      Tier tier = tiers.get(level);
      if (!tier.rows.isEmpty() && best.wouldTake(tier.bound)) {
        // At a span of 0 the bound is exact, so this ends.
        tier.span = tier.dealtAt == slot ? tier.span / 2 : tier.span * 3 / 4;
        redistribute(level, slot, wanted);
        return true;
      }
    }
    return false;
  }

  /** Moves a row to the last tier up to {@code deepest} whose bound covers it. */
  private void sink(int row, int deepest, long slot) {
    int level = deepest;
    while (level > 0 && !covers(tiers.get(level), row, slot)) {
      level--;
    }
    remove(row);
    append(level, row);
  }

  private boolean covers(Tier tier, int row, long slot) {
    return !tier.rows.isEmpty()
        && slot <= tier.until
        && policy.ceiling(row, slot, tier.until) < tier.bound.score();
  }

  private void redistribute(int faulty, long slot, int wanted) {
    int last = 0;
    int count = first.size();
    while (last < faulty || count > 2 * capacity(last)) {
      if (++last == tiers.size()) {
        tiers.add(new Tier(capacity(last - 1) / (2L * wanted)));
      }
      count += tiers.get(last).rows.size();
    }
    gather(last, count);
    for (int level = last; level > 0; level--) {
      if (pool.size > capacity(level - 1)) {
        keepRest(level, slot);
      }
    }
    for (int i = 0; i < pool.size; i++) {
      add(pool.rows[i]);
    }
    pool.release();
  }

  private void gather(int last, int count) {
    pool.reset(count);
    boolean inRowOrder = count > tierOf.length / 64 && count > 1024;
    for (int level = 0; level <= last; level++) {
      IntArrayList rows = tiers.get(level).rows;
      if (!inRowOrder) {
        rows.getElements(0, pool.rows, pool.size, rows.size());
        pool.size += rows.size();
      }
      rows.clear();
      // Only after a crowd has passed through: trimming at every deal would allocate at every deal.
      if (rows.elements().length > 16 * capacity(level)) {
        rows.trim();
      }
    }
    // Reading the columns of so many rows in order is several times quicker than at random.
    for (int row = 0; inRowOrder && row < tierOf.length; row++) {
      if (tierOf[row] != NOWHERE && tierOf[row] <= last + 1) {
        pool.rows[pool.size++] = row;
      }
    }
  }

  /** Leaves the best rows in the pool for earlier tiers, and puts the rest in this one. */
  private void keepRest(int level, long slot) {
    Tier tier = tiers.get(level);
    tier.dealtAt = slot;
    tier.until = slot + tier.span;
    for (int i = 0; i < pool.size; i++) {
      pool.scores[i] =
          tier.span == 0
              ? policy.score(pool.rows[i], slot)
              : policy.ceiling(pool.rows[i], slot, tier.until);
    }
    int split = pool.splitBest((int) capacity(level - 1));
    tier.bound = order.boundAt(pool.scores[split], pool.rows[split]);
    tier.rows.ensureCapacity(pool.size - split);
    for (int i = split; i < pool.size; i++) {
      append(level, pool.rows[i]);
    }
    pool.size = split;
  }

  private long capacity(int level) {
    long capacity = firstCapacity;
    for (int i = 0; i < level; i++) {
      capacity *= RATIO;
    }
    return capacity;
  }

  private void append(int level, int row) {
    IntArrayList rows = tiers.get(level).rows;
    tierOf[row] = (byte) (level + 1);
    places[row] = rows.size();
    rows.add(row);
  }

  void remove(int row) {
    if (tierOf[row] != NOWHERE) {
      IntArrayList rows = tiers.get(tierOf[row] - 1).rows;
      int moved = rows.popInt();
      if (moved != row) {
        rows.set(places[row], moved);
        places[moved] = places[row];
      }
      tierOf[row] = NOWHERE;
    }
  }
}
