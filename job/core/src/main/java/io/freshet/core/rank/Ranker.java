package io.freshet.core.rank;

import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Gives exactly what a scan of every source would, in a time that depends on how many are wanted.
 * It is a cache over the table and the policy: nothing in it is stored.
 */
final class Ranker {
  /** Fewer newcomers than this are not worth holding back. */
  private static final int CROWD = 32;

  private final Tiers tiers;
  private final Reserve reserve;
  private final UntriedSources newcomers;
  private final Shortlist best;

  /** Rows that joined since the last ranking, and are still untried. */
  private final BitSet joined = new BitSet();

  Ranker(SourceTable sources, Policy policy, Order order) {
    this.tiers = new Tiers(policy, order);
    this.reserve = new Reserve(sources.ids(), policy, order, tiers);
    this.newcomers = new UntriedSources(sources, policy, tiers);
    this.best = new Shortlist(order);
  }

  void resize(int capacity) {
    tiers.resize(capacity);
  }

  void addUntried(int row) {
    joined.set(row);
  }

  void update(int row) {
    leaveNewcomers(row);
    tiers.update(row);
    reserve.update(row);
  }

  void remove(int row) {
    leaveNewcomers(row);
    tiers.remove(row);
    reserve.remove(row);
  }

  /** The best rows, best first, valid until the next call. Slots must not go back. */
  Shortlist best(long slot, int wanted) {
    best.reset(wanted);
    if (wanted == 0) {
      return best;
    }
    if (!joined.isEmpty()) {
      placeJoined();
    }
    reserve.renewExpired(slot);
    tiers.renewExpired(slot, wanted);
    do {
      best.reset(wanted);
      tiers.offerFirst(best, slot, wanted);
      newcomers.offer(best, slot);
    } while (tiers.repair(best, slot, wanted) || reserve.repair(best, slot));
    newcomers.moveListedToTiers(best);
    return best.sort();
  }

  /**
   * Does the upkeep that a coming slot would need, or else would leave to pile up.
   *
   * @param cutOff a score that the slot's best {@code wanted} rows are expected to reach
   */
  void prepare(long slot, int wanted, long cutOff) {
    reserve.prepare(slot, wanted);
    tiers.prepare(slot, wanted, cutOff);
  }

  private void leaveNewcomers(int row) {
    if (joined.get(row)) {
      joined.clear(row);
    }
    newcomers.leave(row);
  }

  private void placeJoined() {
    int[] rows = joined.stream().toArray();
    joined.clear();
    if (rows.length < CROWD) {
      Arrays.stream(rows).forEach(tiers::update);
    } else {
      newcomers.hold(rows);
    }
  }
}
