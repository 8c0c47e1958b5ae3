package io.freshet.core.rank;

import it.unimi.dsi.fastutil.HashCommon;

/** Rows with a score each, from which the best are split off in linear time. */
final class Pool {
  /** A pool that is larger is split at a sampled rank, in one pass. */
  private static final int SAMPLED_FROM = 256;

  private static final int SAMPLE = 48;
  private static final int LARGEST_KEPT = 1 << 16;

  private final Order order;
  int[] rows = new int[0];
  long[] scores = new long[0];
  int size;

  /** Only the speed depends on these draws, never the result. */
  private long draws;

  Pool(Order order) {
    this.order = order;
  }

  void reset(int capacity) {
    if (capacity > rows.length) {
      rows = new int[capacity + capacity / 16];
      scores = new long[rows.length];
    }
    size = 0;
  }

  /** Gives back the room of a very large pool, which is needed only once in a long while. */
  void release() {
    if (rows.length > LARGEST_KEPT) {
      rows = new int[0];
      scores = new long[0];
    }
  }

  /**
   * Moves about {@code wanted} of the best rows to the front, and never fewer than half as many.
   * Returns their number; the best of the rest is at that place.
   */
  int splitBest(int wanted) {
    if (size >= SAMPLED_FROM) {
      for (int i = 0; i < SAMPLE; i++) {
        swap(i, i + draw(size - i));
      }
      int rank = (int) ((long) wanted * SAMPLE / size);
      select(SAMPLE, rank);
      int split = partition(0, size, rank);
      if (split >= wanted / 2 && split <= 2L * wanted) {
        return split;
      }
    }
    select(size, wanted);
    return wanted;
  }

  /** Quickselect over the first {@code end} rows. */
  private void select(int end, int rank) {
    int from = 0;
    int to = end;
    while (to - from > 1) {
      int split = partition(from, to, from + draw(to - from));
      if (split == rank) {
        return;
      }
      from = split < rank ? split + 1 : from;
      to = split < rank ? to : split;
    }
  }

  /** Puts the rows that beat the pivot before it, and returns its new place. */
  private int partition(int from, int to, int pivot) {
    long pivotScore = scores[pivot];
    int pivotRow = rows[pivot];
    swap(pivot, to - 1);
    int split = from;
    for (int i = from; i < to - 1; i++) {
      long score = scores[i];
      boolean better =
          score != pivotScore
              ? score > pivotScore
              : order.beats(score, rows[i], pivotScore, pivotRow);
      // Swapping either way spares a branch that cannot be predicted.
      swap(i, split);
      split += better ? 1 : 0;
    }
    swap(split, to - 1);
    return split;
  }

  private int draw(int bound) {
    return (int) (((HashCommon.murmurHash3(++draws) >>> 32) * bound) >>> 32);
  }

  private void swap(int a, int b) {
    int row = rows[a];
    rows[a] = rows[b];
    rows[b] = row;
    long score = scores[a];
    scores[a] = scores[b];
    scores[b] = score;
  }
}
