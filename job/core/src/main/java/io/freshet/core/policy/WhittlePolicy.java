package io.freshet.core.policy;

import io.freshet.core.fleet.Source;

/** The paper's policy: the Whittle index for the stated delivery probability. */
final class WhittlePolicy implements Policy {
  private final SourceTable sources;

  WhittlePolicy(SourceTable sources) {
    this.sources = sources;
  }

  @Override
  public long score(int row, long slot) {
    return sources.index(row, sources.age(row, slot), untriedP(row));
  }

  @Override
  public double untriedP(int row) {
    double p = sources.statedP(row);
    return p == Source.UNSTATED ? 1 : p;
  }
}
