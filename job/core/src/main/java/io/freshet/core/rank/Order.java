package io.freshet.core.rank;

import io.freshet.core.policy.SourceTable;

/** The ranking: the higher score, then the higher tie-breaker, then the id that comes first. */
final class Order {
  private final SourceTable sources;
  private final boolean byAge;

  Order(SourceTable sources, boolean byAge) {
    this.sources = sources;
    this.byAge = byAge;
  }

  /** Stands for the age, but does not change as time passes. */
  long tie(int row) {
    return byAge ? -sources.sample(row) : 0;
  }

  boolean beats(long score, int row, long otherScore, int otherRow) {
    return score != otherScore
        ? score > otherScore
        : winsTie(tie(row), row, tie(otherRow), otherRow);
  }

  boolean winsTie(long tie, int row, long otherTie, int otherRow) {
    return tie != otherTie ? tie > otherTie : sources.ids().compare(row, otherRow) < 0;
  }

  Bound boundAt(long score, int row) {
    return new Bound(score, tie(row), sources.ids().bytes(row));
  }

  /** Above 0 if the row at this score goes before the bound, and below 0 if after it. */
  int compare(long score, int row, Bound bound) {
    if (score != bound.score()) {
      return score > bound.score() ? 1 : -1;
    }
    int order = Long.compare(tie(row), bound.tie());
    return order != 0 ? order : -sources.ids().compare(row, bound.id());
  }
}
