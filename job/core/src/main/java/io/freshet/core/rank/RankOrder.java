package io.freshet.core.rank;

import io.freshet.core.policy.SourceTable;

/** The order of a ranking: the higher score, then the higher tie-break key, then the lower id. */
record RankOrder(SourceTable sources, boolean olderWinsTies) {
  /** Tie-break key: minus the slot of the last sample, which unlike the age is fixed over time. */
  long tieKey(int row) {
    return olderWinsTies ? -sources.sample(row) : 0;
  }

  boolean beats(long score, long tieKey, int row, long otherScore, long otherTieKey, int otherRow) {
    if (score != otherScore) {
      return score > otherScore;
    }
    return tieKey != otherTieKey ? tieKey > otherTieKey : sources.ids().compare(row, otherRow) < 0;
  }
}
