package io.freshet.core.schedule;

import io.freshet.core.fleet.IdTable;
import it.unimi.dsi.fastutil.HashCommon;
import org.jspecify.annotations.Nullable;

/**
 * Caches the ids of the sources that a shard chose recently, since its next polls and receipts name
 * them again. In a large {@link IdTable}, each lookup takes several CPU cache misses.
 */
final class IdCache {
  private record Entry(String id, int row) {}

  private final IdTable table;
  private final int maxEntries;
  private @Nullable Entry[] byRow = new Entry[1];
  private @Nullable Entry[] byId = new Entry[1];
  private int mask;

  /** Keeps about {@code maxEntries} ids at most. */
  IdCache(IdTable table, int maxEntries) {
    this.table = table;
    this.maxEntries = maxEntries;
  }

  /** Returns the id of a row, and caches it. */
  String id(int row) {
    int wanted = Math.min(maxEntries, 4 * table.size());
    if (wanted > byRow.length) {
      mask = HashCommon.nextPowerOfTwo(wanted) - 1;
      byRow = new Entry[mask + 1];
      byId = new Entry[mask + 1];
    }
    Entry entry = byRow[row & mask];
    if (entry == null || entry.row != row) {
      entry = new Entry(table.id(row), row);
      byRow[row & mask] = entry;
    }
    byId[placeOf(entry.id)] = entry;
    return entry.id;
  }

  /** Returns the row of an id, or {@link IdTable#ABSENT}. */
  int find(String id) {
    Entry entry = byId[placeOf(id)];
    return entry != null && entry.id.equals(id) ? entry.row : table.find(id);
  }

  /** Drops a source that was removed, since its row may be given to another. */
  void forget(String id, int row) {
    byRow[row & mask] = null;
    byId[placeOf(id)] = null;
  }

  private int placeOf(String id) {
    return HashCommon.mix(id.hashCode()) & mask;
  }
}
