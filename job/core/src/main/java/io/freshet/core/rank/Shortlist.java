package io.freshet.core.rank;

import io.freshet.core.policy.SourceTable;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** The best few of the rows that it is offered. It is reused from slot to slot. */
public final class Shortlist {
  private final Order order;

  /** A heap with the worst row at its root, until {@link #sort()} puts the best first. */
  private int[] rows = new int[0];

  private long[] scores = new long[0];
  private long[] ties = new long[0];
  private int size;
  private int wanted;

  Shortlist(Order order) {
    this.order = order;
  }

  /** A list for {@code wanted} rows, in which the id alone breaks ties. */
  public static Shortlist byScoreAndId(SourceTable sources, int wanted) {
    Shortlist list = new Shortlist(new Order(sources, false));
    list.reset(wanted);
    return list;
  }

  /** Empties the list, for a given number of rows. */
  public void reset(int newWanted) {
    if (newWanted > rows.length) {
      rows = new int[newWanted];
      scores = new long[newWanted];
      ties = new long[newWanted];
    }
    wanted = newWanted;
    size = 0;
  }

  /** Returns whether the row made the list, for now. */
  public boolean offer(int row, long score) {
    if (!mightTake(score)) {
      return false;
    }
    long tie = order.tie(row);
    if (size < wanted) {
      raise(size++, row, score, tie);
    } else if (isBetter(0, row, score, tie)) {
      return false;
    } else {
      replaceRoot(row, score, tie, size);
    }
    return true;
  }

  /** Whether some row with this score could still make the list. */
  boolean mightTake(long score) {
    return size < wanted || score >= scores[0];
  }

  /** Whether a row right at this bound would make the list. */
  boolean wouldTake(Bound bound) {
    return size < wanted || order.compare(scores[0], rows[0], bound) < 0;
  }

  /** Puts the best first. Nothing more may be offered after it. */
  public Shortlist sort() {
    for (int end = size - 1; end > 0; end--) {
      int row = rows[end];
      long score = scores[end];
      long tie = ties[end];
      move(0, end);
      replaceRoot(row, score, tie, end);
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

  /** What breaks a tie of scores before the id does; the higher wins. */
  public long tie(int place) {
    return ties[place];
  }

  /** Most rows belong near the leaves, so the hole goes all the way down before the row rises. */
  private void replaceRoot(int row, long score, long tie, int end) {
    int hole = 0;
    for (int child = 1; child < end; child = 2 * hole + 1) {
      if (child + 1 < end && isBetter(child, rows[child + 1], scores[child + 1], ties[child + 1])) {
        child++;
      }
      move(child, hole);
      hole = child;
    }
    raise(hole, row, score, tie);
  }

  private void raise(int from, int row, long score, long tie) {
    int at = from;
    for (; at > 0 && isBetter((at - 1) / 2, row, score, tie); at = (at - 1) / 2) {
      move((at - 1) / 2, at);
    }
    rows[at] = row;
    scores[at] = score;
    ties[at] = tie;
  }

  /** Whether the row at a place beats another. */
  private boolean isBetter(int place, int row, long score, long tie) {
    if (scores[place] != score) {
      return scores[place] > score;
    }
    return order.winsTie(ties[place], rows[place], tie, row);
  }

  private void move(int from, int to) {
    rows[to] = rows[from];
    scores[to] = scores[from];
    ties[to] = ties[from];
  }
}
