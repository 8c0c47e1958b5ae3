package io.freshet.bench.policy;

import io.freshet.analysis.simulation.IntervalScheduler;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * An ordinary poller at budget 1, as a rival for the adaptive policy. Each source has the fixed
 * interval that is best for its cost, and the source that is due first is polled.
 *
 * @param retries how often a miss is retried at once, within the same turn
 * @param offlineAfter the number of failed turns in a row that marks a source as offline
 * @param slowdown the factor by which the interval of an offline source is lengthened
 */
record TunedPoller(int retries, int offlineAfter, int slowdown) {
  private record Turn(long dueSlot, int source, int failedTurns) {}

  /** The 18 settings from which the best is chosen in hindsight. */
  static List<TunedPoller> allSettings() {
    List<TunedPoller> settings = new ArrayList<>();
    for (int retries : List.of(0, 2, 5)) {
      for (int offlineAfter : List.of(3, 10)) {
        List.of(1, 4, 16)
            .forEach(slow -> settings.add(new TunedPoller(retries, offlineAfter, slow)));
      }
    }
    return settings;
  }

  double[] meanCosts(LinkPlayback links, long slots) {
    List<Source> sources = links.sources();
    Map<String, Long> byId =
        IntervalScheduler.bestIntervals(Fleet.of(FleetSettings.DEFAULTS, sources));
    long[] intervals = sources.stream().mapToLong(s -> byId.getOrDefault(s.id(), 1L)).toArray();
    Queue<Turn> turns =
        new PriorityQueue<>(Comparator.comparingLong(Turn::dueSlot).thenComparingInt(Turn::source));
    for (int i = 0; i < sources.size(); i++) {
      turns.add(new Turn(intervals[i] - 1, i, 0));
    }
    double[] costs = new double[sources.size()];
    long[] freshSince = new long[sources.size()];
    for (long slot = 0; slot < slots; ) {
      Turn turn = turns.remove();
      int i = turn.source();
      boolean delivered = false;

      for (int tries = 0; tries <= retries && !delivered && slot < slots; tries++) {
        delivered = links.poll(i, slot++) != LinkPlayback.MISS;
      }
      if (delivered) {
        costs[i] += sources.get(i).cost().sum(1, slot - freshSince[i]) / slots;
        freshSince[i] = slot;
      }
      int failedTurns = delivered ? 0 : turn.failedTurns() + 1;
      long wait = failedTurns >= offlineAfter ? slowdown * intervals[i] : intervals[i];
      turns.add(new Turn(slot - 1 + wait, i, failedTurns));
    }
    for (int i = 0; i < costs.length; i++) {
      costs[i] += sources.get(i).cost().sum(1, slots - freshSince[i]) / slots;
    }
    return costs;
  }
}
