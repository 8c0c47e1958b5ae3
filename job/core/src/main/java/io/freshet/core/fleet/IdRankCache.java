package io.freshet.core.fleet;

import it.unimi.dsi.fastutil.ints.IntArrays;

/**
 * Caches each id's position in sorted order. Sources with equal costs often tie, ties go by id, and
 * comparing two positions is several times quicker than comparing two ids.
 *
 * <p>The ids are sorted only after direct comparisons have cost as much as a sort would. So a fleet
 * with few ties, or with ever-changing sources, hardly pays for the cache.
 */
final class IdRankCache {
  /** A larger table is never sorted, since the sort would delay a slot's command. */
  private static final int MOST_IDS = 1 << 12;

  /** A sort takes about this many comparisons for each id. */
  private static final int SORT_COST = 16;

  private static final int UNKNOWN = 0;

  private final IdTable ids;
  private int[] places = {};
  private long comparisons;

  IdRankCache(IdTable ids) {
    this.ids = ids;
  }

  /** Drops the cached position of a row that has got a new id. */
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
