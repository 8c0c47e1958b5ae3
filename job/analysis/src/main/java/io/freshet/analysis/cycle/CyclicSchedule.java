package io.freshet.analysis.cycle;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A polling schedule that repeats for ever on reliable links. Sources are given by index. */
public final class CyclicSchedule {
  /** The age of a source that the cycle never polls. */
  public static final int UNPOLLED = Integer.MAX_VALUE;

  private final List<Source> sources;
  private final int[] polls;
  private final int[][] ages;

  /** {@code polls} holds, for each slot of the cycle, a bit mask of the polled sources. */
  public CyclicSchedule(List<Source> sources, int[] polls) {
    this.sources = sources;
    this.polls = polls.clone();
    this.ages = new int[polls.length][];
    int[] now = new int[sources.size()];
    Arrays.fill(now, UNPOLLED);
    // Go through the cycle twice: the first pass only finds the ages at the cycle's start.
    for (int step = 0; step < 2 * polls.length; step++) {
      int slot = step % polls.length;
      ages[slot] = now.clone();
      for (int source = 0; source < now.length; source++) {
        now[source] =
            polls(slot, source) ? 1 : now[source] == UNPOLLED ? UNPOLLED : now[source] + 1;
      }
    }
  }

  public List<Source> sources() {
    return sources;
  }

  public int length() {
    return polls.length;
  }

  public boolean polls(int slot, int source) {
    return (polls[slot] >> source & 1) == 1;
  }

  /** Returns the ids of the sources that are polled in a slot. */
  public List<String> polledIn(int slot) {
    return IntStream.range(0, sources.size())
        .filter(source -> polls(slot, source))
        .mapToObj(source -> sources.get(source).id())
        .toList();
  }

  /** A source's age before the polls of a slot, or {@link #UNPOLLED}. */
  public int age(int slot, int source) {
    return ages[slot][source];
  }

  /** A source's greatest age, or {@link #UNPOLLED}. */
  public int oldest(int source) {
    return Arrays.stream(ages).mapToInt(slot -> slot[source]).max().orElseThrow();
  }

  public double meanCost() {
    return IntStream.range(0, sources.size()).mapToDouble(this::meanCost).sum();
  }

  private double meanCost(int source) {
    Cost cost = sources.get(source).cost();
    return oldest(source) == UNPOLLED
        ? cost.limit()
        : Arrays.stream(ages).mapToDouble(slot -> cost.at(slot[source])).sum() / length();
  }

  /**
   * Whether the cycle is strong-switch-type, as the paper defines it: a source that is polled in
   * one state is also polled whenever it is at least as old and no other source is older.
   */
  public boolean isStrongSwitch() {
    for (int source = 0; source < sources.size(); source++) {
      int[] polled = slotsWhere(source, true);
      for (int passed : slotsWhere(source, false)) {
        for (int slot : polled) {
          if (isMoreUrgent(source, ages[passed], ages[slot])) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private int[] slotsWhere(int source, boolean polled) {
    return IntStream.range(0, length()).filter(slot -> polls(slot, source) == polled).toArray();
  }

  private static boolean isMoreUrgent(int source, int[] state, int[] than) {
    for (int other = 0; other < state.length; other++) {
      if (other == source ? state[other] < than[other] : state[other] > than[other]) {
        return false;
      }
    }
    return true;
  }
}
