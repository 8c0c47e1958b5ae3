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
 * interval that is best for its cost and size, and the source that is due first is polled.
 *
 * @param retries how often a miss is retried at once, within the same turn
 * @param offlineAfter the number of failed turns in a row that marks a source as offline
 * @param slowdown the factor by which the interval of an offline source is lengthened
 */
public record TunedPoller(int retries, int offlineAfter, int slowdown) {
  /** A simulated or live line, whose time is counted in slots of one unit of budget. */
  public interface Line {
    long slot();

    /** Polls the source with this index, and returns whether it answered. Time passes meanwhile. */
    boolean poll(int source);
  }

  private record Turn(long dueSlot, int source, int failedTurns) {}

  /** The 18 settings from which the best for a radio is chosen in hindsight. */
  static List<TunedPoller> radioSettings() {
    return settings(List.of(0, 2, 5), List.of(3, 10), List.of(1, 4, 16));
  }

  /** The 24 settings from which the best for a bus is chosen in hindsight. */
  public static List<TunedPoller> busSettings() {
    return settings(List.of(0, 1, 2), List.of(2, 5), List.of(1, 4, 16, 64));
  }

  private static List<TunedPoller> settings(
      List<Integer> allRetries, List<Integer> allOfflineAfter, List<Integer> slowdowns) {
    List<TunedPoller> settings = new ArrayList<>();
    for (int retries : allRetries) {
      for (int offlineAfter : allOfflineAfter) {
        slowdowns.forEach(slow -> settings.add(new TunedPoller(retries, offlineAfter, slow)));
      }
    }
    return settings;
  }

  /** Polls the sources on a line until the given slot. */
  public void run(List<Source> sources, Line line, long endSlot) {
    Map<String, Long> byId =
        IntervalScheduler.bestIntervals(Fleet.of(FleetSettings.DEFAULTS, sources));
    long[] intervals = sources.stream().mapToLong(s -> byId.getOrDefault(s.id(), 1L)).toArray();
    Queue<Turn> turns =
        new PriorityQueue<>(Comparator.comparingLong(Turn::dueSlot).thenComparingInt(Turn::source));
    for (int i = 0; i < sources.size(); i++) {
      turns.add(new Turn(intervals[i] - 1, i, 0));
    }
    while (line.slot() < endSlot) {
      Turn turn = turns.remove();
      int i = turn.source();
      boolean delivered = false;
      long polledSlot = line.slot();
      for (int tries = 0; tries <= retries && !delivered && line.slot() < endSlot; tries++) {
        polledSlot = line.slot();
        delivered = line.poll(i);
      }
      int failedTurns = delivered ? 0 : turn.failedTurns() + 1;
      long wait = failedTurns >= offlineAfter ? slowdown * intervals[i] : intervals[i];
      turns.add(new Turn(polledSlot + wait, i, failedTurns));
    }
  }

  /** Simulates a run, and returns the mean cost of each source. */
  public double[] meanCosts(LinkPlayback links, long slots) {
    List<Source> sources = links.sources();
    double[] costs = new double[sources.size()];
    long[] freshSince = new long[sources.size()];
    Line line =
        new Line() {
          private long slot;

          @Override
          public long slot() {
            return slot;
          }

          @Override
          public boolean poll(int i) {
            boolean delivered = links.poll(i, slot) != LinkPlayback.MISS;
            if (delivered) {
              costs[i] += sources.get(i).cost().sum(1, slot + 1 - freshSince[i]) / slots;
              freshSince[i] = slot + 1;
            }
            slot += delivered ? sources.get(i).rules().size() : sources.get(i).rules().missSize();
            return delivered;
          }
        };
    run(sources, line, slots);
    for (int i = 0; i < costs.length; i++) {
      costs[i] += sources.get(i).cost().sum(1, slots - freshSince[i]) / slots;
    }
    return costs;
  }
}
