package io.freshet.core.schedule;

import io.freshet.core.fleet.IdTable;
import it.unimi.dsi.fastutil.HashCommon;
import org.jspecify.annotations.Nullable;

/**
 * The ids that a shard has offered of late, which are the ones that its next events name. In a
 * large {@link IdTable} each of those would take several cache misses.
 */
final class IdCache {
  private record Entry(String id, int row) {}

  private final IdTable table;
  private final int most;
  private @Nullable Entry[] byRow = new Entry[1];
  private @Nullable Entry[] byId = new Entry[1];
  private int mask;

  /** Remembers up to about so many. */
  IdCache(IdTable table, int most) {
    this.table = table;
    this.most = most;
  }

  /** As {@link IdTable#id}, and remembers it. */
  String id(int row) {
    int wanted = Math.min(most, 4 * table.size());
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

  /** As {@link IdTable#find}. */
  int find(String id) {
    Entry entry = byId[placeOf(id)];
    return entry != null && entry.id.equals(id) ? entry.row : table.find(id);
  }

  /** Call it when a source leaves. */
  void forget(String id, int row) {
    byRow[row & mask] = null;
    byId[placeOf(id)] = null;
  }

  private int placeOf(String id) {
    return HashCommon.mix(id.hashCode()) & mask;
  }
}
