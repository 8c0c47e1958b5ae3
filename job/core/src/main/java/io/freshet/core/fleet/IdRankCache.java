package io.freshet.core.fleet;

import it.unimi.dsi.fastutil.ints.IntArrays;

/**
 * Each id's place among the others. Where sources have the same cost, ties are the rule, and it
 * takes several times longer to compare two ids than two places.
 *
 * <p>The places are found only once the comparisons without them have cost as much as that does. So
 * a fleet that has few ties, or whose members change all the time, hardly pays for them.
 */
final class IdRankCache {
  /** Sorting more would delay a slot. */
  private static final int MOST_IDS = 1 << 12;

  /** A sort takes about so many comparisons for each id. */
  private static final int SORT_COST = 16;

  private static final int UNKNOWN = 0;

  private final IdTable ids;
  private int[] places = {};
  private long comparisons;

  IdRankCache(IdTable ids) {
    this.ids = ids;
  }

  /** The row has a new id. */
  void forget(int row) {
    if (row < places.length) {
      places[row] = UNKNOWN;
    }
  }

  int compare(int a, int b) {
    if (a < places.length && b < places.length && places[a] != UNKNOWN && places[b] != UNKNOWN) {
      return places[a] - places[b];
    }
    if (ids.capacity() <= MOST_IDS && ++comparisons > (long) SORT_COST * ids.size()) {
      findPlaces();
    }
    return ids.compareBytes(a, b);
  }

  private void findPlaces() {
    int[] rows = ids.rows().toArray();
    IntArrays.quickSort(rows, ids::compareBytes);
    places = new int[ids.capacity()];
    for (int place = 0; place < rows.length; place++) {
      places[rows[place]] = place + 1;
    }
    comparisons = 0;
  }
}
