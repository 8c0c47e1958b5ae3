package io.freshet.analysis.simulation;

import io.freshet.core.bound.LowerBound;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A well-tuned conventional poller. Each source has the fixed polling interval that is best for its
 * cost and size on perfect links, and the source that is due first is polled.
 */
public final class IntervalScheduler extends BaselineScheduler {
  private record Turn(long due, SourceState state) {}

  private final Map<String, Long> intervals;
  private final Queue<Turn> turns =
      new PriorityQueue<>(
          Comparator.comparingLong(Turn::due).thenComparing(Turn::state, SourceState.BY_ID));

  /** {@code intervals} is the result of {@link #bestIntervals}. */
  public IntervalScheduler(String cell, FleetSettings settings, Map<String, Long> intervals) {
    super(cell, settings);
    this.intervals = intervals;
  }

  /**
   * Returns each source's polling interval in slots, by id: the age at which the solution of {@link
   * LowerBound} polls the source if all links are perfect.
   */
  public static Map<String, Long> bestIntervals(Fleet cell) {
    List<SourceGroup> perfect =
        cell.groups().stream()
            .map(group -> new SourceGroup(onPerfectLink(group.template()), group.count()))
            .toList();
    LowerBound bound = LowerBound.ofCell(new Fleet(cell.settings(), perfect));
    Map<String, Long> intervals = new HashMap<>();
    for (SourceGroup group : perfect) {
      Long interval = bound.thresholdOf(group.template());
      group.sources().forEach(source -> intervals.put(source.id(), interval));
    }
    return intervals;
  }

  private static Source onPerfectLink(Source source) {
    return new Source(source.cell(), source.id(), source.cost(), 1).with(source.rules());
  }

  @Override
  void offer(SourceState state) {
    turns.add(new Turn(state.lastPolled + intervals.getOrDefault(state.source.id(), 1L), state));
  }

  @Override
  @Nullable SourceState take() {
    return turns.isEmpty() ? null : turns.remove().state();
  }
}
