package io.freshet.core.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.state.PageArray;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Maps source ids to row numbers and back. The ids themselves are stored on {@link IdPage}s. */
public final class IdTable {
  public static final int ABSENT = -1;

  private static final double FULLEST = 0.8;
  private static final int PLACE = PageStore.ROWS - 1;

  private final PageStore store;
  private final PageArray pages;
  private final BitSet inUse = new BitSet();
  private final IdRankCache order = new IdRankCache(this);

  /**
   * A hash table with linear probing. A bucket holds its row plus one, and in its spare high bits a
   * part of the id's hash, so that most wrong buckets are ruled out without reading an id.
   */
  private int[] buckets = new int[16];

  private int rowMask = 31;
  private int capacity = 8;
  private int size;
  private int firstFree;
  private int lastFound = ABSENT;

  public IdTable(PageStore store) {
    this.store = store;
    this.pages = store.pages(PageKind.IDS);
  }

  /** Rebuilds the hash table, after the store has loaded its pages. */
  public void onLoaded() {
    for (int row = 0; row < pages.count() * PageStore.ROWS; row++) {
      if (IdPage.has(pageOf(row), row & PLACE)) {
        inUse.set(row);
      }
    }
    size = inUse.cardinality();
    capacity = Math.max(capacity, inUse.length());
    rehash(size + size / 2);
  }

  public int size() {
    return size;
  }

  /** One more than the highest row that can be in use. */
  public int capacity() {
    return capacity;
  }

  public boolean contains(int row) {
    return inUse.get(row);
  }

  /** The rows in use, in order. */
  public IntStream rows() {
    return inUse.stream();
  }

  /** A copy of the rows in use. */
  public BitSet rowSet() {
    return (BitSet) inUse.clone();
  }

  /** The row of an id, or {@link #ABSENT}. */
  public int find(String id) {
    byte[] bytes = id.getBytes(UTF_8);
    // Try the next row first: at startup the fleet file's ids are looked up in row order.
    int after = lastFound + 1;
    lastFound = inUse.get(after) && compare(after, bytes) == 0 ? after : findByHash(bytes);
    return lastFound;
  }

  private int findByHash(byte[] bytes) {
    int hash = hash(bytes);
    for (int at = home(hash); buckets[at] != 0; at = next(at)) {
      if ((buckets[at] & ~rowMask) == tag(hash) && compare(rowIn(at), bytes) == 0) {
        return rowIn(at);
      }
    }
    return ABSENT;
  }

  /**
   * Adds a new id in the lowest free row, so that a restored table assigns the same rows as the
   * original.
   */
  public int add(String id) {
    byte[] bytes = id.getBytes(UTF_8);
    if (bytes.length > Limits.ID_BYTES) {
      throw new IllegalArgumentException("an id of " + bytes.length + " bytes");
    }
    int row = inUse.nextClearBit(firstFree);
    firstFree = row;
    // Grow by only a sixteenth, since callers size arrays of millions of rows by the capacity.
    capacity = row < capacity ? capacity : row + row / 16 + 8;
    pages.set(row >>> PageStore.ROW_BITS, IdPage.with(pageOf(row), row & PLACE, bytes));
    inUse.set(row);
    order.forget(row);
    if (++size > buckets.length * FULLEST || row >= rowMask) {
      rehash(size * 7 / 4);
    } else {
      link(row, hash(bytes));
    }
    return row;
  }

  /** Removes a row's id, and lets the store free the memory of the row's other columns. */
  public void remove(int row) {
    int hole = home(hash(bytes(row)));
    while (rowIn(hole) != row) {
      hole = next(hole);
    }
    // Shift back each later entry that linear probing could not reach across the hole.
    for (int at = next(hole); buckets[at] != 0; at = next(at)) {
      if (stepsFrom(home(hash(bytes(rowIn(at)))), at) >= stepsFrom(hole, at)) {
        buckets[hole] = buckets[at];
        hole = at;
      }
    }
    buckets[hole] = 0;
    pages.set(row >>> PageStore.ROW_BITS, IdPage.without(pageOf(row), row & PLACE));
    inUse.clear(row);
    int first = row & ~PLACE;
    store.shrink(row >>> PageStore.ROW_BITS, inUse.get(first, first + PageStore.ROWS).length());
    firstFree = Math.min(firstFree, row);
    size--;
  }

  public String id(int row) {
    return new String(bytes(row), UTF_8);
  }

  /** The id in UTF-8. */
  public byte[] bytes(int row) {
    return IdPage.id(pageOf(row), row & PLACE);
  }

  /** Compares the ids of two rows in code-point order. */
  public int compare(int a, int b) {
    return order.compare(a, b);
  }

  int compareBytes(int a, int b) {
    return IdPage.compare(pageOf(a), a & PLACE, pageOf(b), b & PLACE);
  }

  /** Compares a row's id with one in UTF-8. */
  public int compare(int row, byte[] id) {
    return IdPage.compare(pageOf(row), row & PLACE, id);
  }

  private byte[] pageOf(int row) {
    return pages.get(row >>> PageStore.ROW_BITS);
  }

  private void rehash(int bucketCount) {
    buckets = new int[Math.max(16, bucketCount)];
    rowMask = 4 * Integer.highestOneBit(capacity) - 1;
    // Computing all hashes first lets the CPU overlap the cache misses of the insertions.
    int[] hashes = rows().map(row -> hash(bytes(row))).toArray();
    for (int i = 0, row = inUse.nextSetBit(0); row >= 0; row = inUse.nextSetBit(row + 1)) {
      link(row, hashes[i++]);
    }
  }

  private void link(int row, int hash) {
    int at = home(hash);
    while (buckets[at] != 0) {
      at = next(at);
    }
    buckets[at] = tag(hash) | (row + 1);
  }

  private int rowIn(int at) {
    return (buckets[at] & rowMask) - 1;
  }

  private int home(int hash) {
    return (int) ((Integer.toUnsignedLong(hash) * buckets.length) >>> Integer.SIZE);
  }

  /** The bits of the hash that a bucket stores: the low ones, as the high ones pick the bucket. */
  private int tag(int hash) {
    return Integer.reverseBytes(hash) & ~rowMask;
  }

  private int next(int at) {
    return at + 1 == buckets.length ? 0 : at + 1;
  }

  private int stepsFrom(int from, int to) {
    return Math.floorMod(to - from, buckets.length);
  }

  private static int hash(byte[] bytes) {
    int hash = 0x811C9DC5;
    for (byte next : bytes) {
      hash = (hash ^ next) * 0x01000193;
    }
    return HashCommon.murmurHash3(hash);
  }
}
