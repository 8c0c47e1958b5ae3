package io.freshet.core.schedule;

import io.freshet.core.message.Command;
import io.freshet.core.number.Score;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The sources with the highest scores in one or more shards, best first, as far as the slot's
 * budget goes. The top sources of all shards of a cell are the slot's command.
 */
public record TopSources(SlotPlan plan, List<Candidate> best) {
  /**
   * A source that could be polled.
   *
   * @param score its Whittle index, or what the policy has in that place, as a {@link Score}
   * @param tieKey decides between equal scores before the id does; the higher key wins
   */
  public record Candidate(String id, long score, long tieKey, long age, int size, int missSize) {
    @Override
    public String toString() {
      return UserText.quoted(id)
          + " (index "
          + NumberText.figure(Score.toDouble(score))
          + " at age "
          + age
          + ")";
    }
  }

  private static final Comparator<Candidate> BEST_FIRST =
      Comparator.comparingLong(Candidate::score)
          .thenComparingLong(Candidate::tieKey)
          .reversed()
          .thenComparing(Candidate::id, UserText.CODE_POINT_ORDER);

  /** Takes sources in order while there is budget left. The last one may overdraw it. */
  static TopSources withinBudget(SlotPlan plan, List<Candidate> bestFirst) {
    int taken = 0;
    for (long left = plan.budget(); left > 0 && taken < bestFirst.size(); taken++) {
      left -= bestFirst.get(taken).size();
    }
    return new TopSources(plan, bestFirst.subList(0, taken));
  }

  /** The paper's argmax, for any budget: the best sources of both lists. */
  public TopSources argmax(TopSources other) {
    return withinBudget(plan, firstOf(best, other.best, BEST_FIRST, plan.budget()));
  }

  /** Merges two sorted lists, and keeps the first {@code most} items. */
  static <T> List<T> firstOf(List<T> a, List<T> b, Comparator<? super T> order, int most) {
    return b.isEmpty() && a.size() <= most
        ? a
        : Stream.concat(a.stream(), b.stream()).sorted(order).limit(most).toList();
  }

  public Command command() {
    List<Command.Poll> polls = new ArrayList<>(best.size());
    for (Candidate source : best) {
      polls.add(
          new Command.Poll(
              source.id, source.age, Score.toDouble(source.score), source.size, source.missSize));
    }
    return new Command(plan.cell(), plan.slot(), polls);
  }
}
