package io.freshet.core.schedule;

import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Metrics;
import io.freshet.core.number.Score;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one or more shards propose for a round. All its offers, merged, are the round's decision.
 *
 * @param best sources that may be polled, best first, as far as the budget goes
 * @param figures present in the second offer of a round that reports metrics
 */
public record TopSources(SlotPlan round, List<Candidate> best, @Nullable ShardMetrics figures) {
  /**
   * A source that could be polled.
   *
   * @param score the policy's {@link Score}
   * @param tie decides between equal scores, before the id does
   */
  public record Candidate(String id, long score, long tie, long age, int size) {}

  private static final Comparator<Candidate> BEST_FIRST =
      Comparator.comparingLong(Candidate::score)
          .thenComparingLong(Candidate::tie)
          .reversed()
          .thenComparing(Candidate::id, UserText.CODE_POINT_ORDER);

  /** The top-M reduce: keeps the best of both, up to the budget. */
  public TopSources merge(TopSources other) {
    return new TopSources(
        round,
        withinBudget(firstOf(best, other.best, BEST_FIRST, round.budget()), round.budget()),
        figures == null || other.figures == null ? null : figures.merge(other.figures));
  }

  TopSources with(ShardMetrics newFigures) {
    return new TopSources(round, best, newFigures);
  }

  /** Takes sources in order while there is budget left. The last may overdraw it. */
  static List<Candidate> withinBudget(List<Candidate> bestFirst, int budget) {
    int taken = 0;
    for (long left = budget; left > 0 && taken < bestFirst.size(); taken++) {
      left -= bestFirst.get(taken).size();
    }
    return bestFirst.subList(0, taken);
  }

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
              source.id(), source.age(), Score.toDouble(source.score()), source.size()));
    }
    return new Command(round.cell(), round.slot(), polls);
  }

  /** The command as the job would read it back. */
  EchoedCommand echo() {
    List<String> ids = new ArrayList<>(best.size());
    long units = 0;
    for (Candidate source : best) {
      ids.add(source.id());
      units += source.size();
    }
    return new EchoedCommand(round.cell(), round.slot(), ids, units);
  }

  /** The cell's metrics, if the round reports them. They count this round's polls too. */
  public @Nullable Metrics metrics() {
    SlotPlan.Counts counts = round.counts();
    return counts == null || figures == null
        ? null
        : new Metrics(
            round.cell(),
            round.slot(),
            counts.slotLength(),
            figures.sources(),
            figures.total().figures(counts.slots(), counts.polls() + best.size()),
            figures
                .interval()
                .figures(counts.intervalSlots(), counts.intervalPolls() + best.size()),
            counts.graceTimeouts(),
            round.link().down(),
            figures.costliest(),
            figures.stalest(),
            figures.health());
  }
}
