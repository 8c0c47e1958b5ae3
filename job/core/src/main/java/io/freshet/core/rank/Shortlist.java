package io.freshet.core.rank;

import io.freshet.core.policy.SourceTable;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Keeps the best few of the rows that it is offered: a bounded heap, reused from slot to slot. */
public final class Shortlist {
  private final RankOrder order;

  /** A heap with the worst row at its root, until {@link #sort()} puts the best first. */
  private int[] rows = new int[0];

  private long[] scores = new long[0];
  private long[] tieKeys = new long[0];
  private int size;
  private int wanted;

  Shortlist(RankOrder order) {
    this.order = order;
  }

  /** A list for {@code wanted} rows, in which the id alone breaks ties. */
  public static Shortlist byScoreAndId(SourceTable sources, int wanted) {
    Shortlist list = new Shortlist(new RankOrder(sources, false));
    list.reset(wanted);
    return list;
  }

  /** Empties the list, and sets how many rows it keeps. */
  public void reset(int newWanted) {
    if (newWanted > rows.length) {
      rows = new int[newWanted];
      scores = new long[newWanted];
      tieKeys = new long[newWanted];
    }
    wanted = newWanted;
    size = 0;
  }

  /** Adds the row if it is among the best so far, and returns whether it was added. */
  public boolean offer(int row, long score) {
    if (!mightTake(score)) {
      return false;
    }
    long tieKey = order.tieKey(row);
    if (size < wanted) {
      raise(size++, row, score, tieKey);
    } else if (isBetter(0, row, score, tieKey)) {
      return false;
    } else {
      replaceRoot(row, score, tieKey, size);
    }
    return true;
  }

  /** Whether some row with this score could still make the list. */
  boolean mightTake(long score) {
    return size < wanted || score >= scores[0];
  }

  /** Whether a row with this score and tie-break key would make the list. */
  boolean wouldTake(long score, long tieKey, int row) {
    return size < wanted || (size > 0 && !isBetter(0, row, score, tieKey));
  }

  boolean isFull() {
    return size == wanted;
  }

  /** The score of the worst row on the list, before the list is sorted. */
  long lastScore() {
    return scores[0];
  }

  long lastTieKey() {
    return tieKeys[0];
  }

  /** Sorts the list, best first. No row may be offered again until {@link #reset}. */
  public Shortlist sort() {
    for (int end = size - 1; end > 0; end--) {
      int row = rows[end];
      long score = scores[end];
      long tieKey = tieKeys[end];
      move(0, end);
      replaceRoot(row, score, tieKey, end);
    }
    return this;
  }

  public int size() {
    return size;
  }

  /** Sorts the list, and makes an item of each row and its score. */
  public <T> List<T> list(BiFunction<Integer, Long, T> item) {
    sort();
    return IntStream.range(0, size).mapToObj(at -> item.apply(rows[at], scores[at])).toList();
  }

  public int row(int place) {
    return rows[place];
  }

  public long score(int place) {
    return scores[place];
  }

  /** The key that decides between equal scores before the id does. The higher key wins. */
  public long tieKey(int place) {
    return tieKeys[place];
  }

  /** Bottom-up heap repair: most rows belong near the leaves, so this saves comparisons. */
  private void replaceRoot(int row, long score, long tieKey, int end) {
    int hole = 0;
    for (int child = 1; child < end; child = 2 * hole + 1) {
      if (child + 1 < end
          && isBetter(child, rows[child + 1], scores[child + 1], tieKeys[child + 1])) {
        child++;
      }
      move(child, hole);
      hole = child;
    }
    raise(hole, row, score, tieKey);
  }

  private void raise(int from, int row, long score, long tieKey) {
    int at = from;
    for (; at > 0 && isBetter((at - 1) / 2, row, score, tieKey); at = (at - 1) / 2) {
      move((at - 1) / 2, at);
    }
    rows[at] = row;
    scores[at] = score;
    tieKeys[at] = tieKey;
  }

  /** Whether the entry at {@code place} in the heap ranks above the given row. */
  private boolean isBetter(int place, int row, long score, long tieKey) {
    return order.beats(scores[place], tieKeys[place], rows[place], score, tieKey, row);
  }

  private void move(int from, int to) {
    rows[to] = rows[from];
    scores[to] = scores[from];
    tieKeys[to] = tieKeys[from];
  }
}
