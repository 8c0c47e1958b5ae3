package io.freshet.core.schedule;

import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.List;

/**
 * A source that a shard puts forward.
 *
 * @param score the policy's {@link io.freshet.core.cost.Score}
 * @param tie what decides between equal scores, before the id does
 */
record Candidate(String id, long score, long tie, long age) {
  boolean beats(Candidate other) {
    if (score != other.score) {
      return score > other.score;
    }
    return tie != other.tie ? tie > other.tie : UserText.CODE_POINT_ORDER.compare(id, other.id) < 0;
  }

  /** The best {@code most} of two lists that are each best first. */
  static List<Candidate> merge(List<Candidate> a, List<Candidate> b, int most) {
    int size = Math.min(most, a.size() + b.size());
    List<Candidate> merged = new ArrayList<>(size);
    for (int i = 0, j = 0; i + j < size; ) {
      merged.add(
          j == b.size() || (i < a.size() && a.get(i).beats(b.get(j))) ? a.get(i++) : b.get(j++));
    }
    return merged;
  }
}
