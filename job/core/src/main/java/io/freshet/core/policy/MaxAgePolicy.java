package io.freshet.core.policy;

import io.freshet.core.number.Score;

/** Polls the source with the highest age first. */
final class MaxAgePolicy implements Policy {
  private final SourceTable sources;

  MaxAgePolicy(SourceTable sources) {
    this.sources = sources;
  }

  @Override
  public long score(int row, long slot) {
    return Score.of((double) sources.age(row, slot));
  }

  @Override
  public boolean weighsCost() {
    return false;
  }
}
