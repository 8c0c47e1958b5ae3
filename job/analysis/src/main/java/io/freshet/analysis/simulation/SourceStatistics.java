package io.freshet.analysis.simulation;

import io.freshet.core.fleet.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Tracks each source's true age, cost and polls in a simulation, independently of the policy. */
public final class SourceStatistics {
  private final List<Entry> entries;
  private @Nullable Listener listener;
  private long lapStart;
  private double lapCost;

  /** Is told whenever an age does not simply grow by 1: on a delivery, a join or a leave. */
  public interface Listener {
    /** Reports a source's age in a slot. Age 0 means that the source has left. */
    void onAge(int source, long slot, long age);
  }

  private static final class Entry {
    final Source source;
    boolean present;
    boolean inLaps;
    long sampleSlot;

    /** The first slot that is not yet included in {@code cost}, {@code ages} and {@code slots}. */
    long summedUntil;

    double cost;
    double ages;
    long slots;
    long polls;
    long delivered;

    Entry(Source source) {
      this.source = source;
    }

    void settleBefore(long slot) {
      if (present && slot > summedUntil) {
        long from = summedUntil - sampleSlot;
        long to = slot - 1 - sampleSlot;
        cost += source.cost().sum(from, to);
        ages += (to - from + 1.0) * (from + to) / 2;
        slots += slot - summedUntil;
        summedUntil = slot;
      }
    }
  }

  public SourceStatistics(List<Source> sources) {
    this.entries = sources.stream().map(Entry::new).toList();
  }

  /**
   * Sets the listener, and selects the sources whose cost {@link #lap} adds up for the chart of
   * cost over time. Call it before slot 0.
   */
  public void watch(IntPredicate inLaps, Listener newListener) {
    for (int source = 0; source < entries.size(); source++) {
      entries.get(source).inLaps = inLaps.test(source);
    }
    listener = newListener;
  }

  /**
   * Returns the cost of the sources selected by {@link #watch}, summed from the slot of the
   * previous call up to, but excluding, {@code slot}.
   */
  public double lap(long slot) {
    double cost = lapCost;
    for (Entry entry : entries) {
      cost += unsettledInLap(entry, slot);
    }
    lapStart = slot;
    lapCost = 0;
    return cost;
  }

  private double unsettledInLap(Entry entry, long before) {
    long from = Math.max(entry.summedUntil, lapStart);
    return entry.present && entry.inLaps
        ? entry.source.cost().sum(from - entry.sampleSlot, before - 1 - entry.sampleSlot)
        : 0;
  }

  private void settle(Entry entry, long before) {
    lapCost += unsettledInLap(entry, before);
    entry.settleBefore(before);
  }

  /** Sums a source's cost up to {@code slot}, then sets its age there; 0 if it has left. */
  private void setAge(int source, long slot, long age) {
    Entry entry = entries.get(source);
    if (listener != null) {
      listener.onAge(source, slot, age);
    }
    settle(entry, slot);
    entry.present = age > 0;
    entry.sampleSlot = slot - age;
    entry.summedUntil = slot;
  }

  public void join(int source, long slot) {
    setAge(source, slot, 1);
  }

  public void leave(int source, long slot) {
    setAge(source, slot, 0);
  }

  public boolean isPresent(int source) {
    return entries.get(source).present;
  }

  /** Returns a present source's age in a slot, which must be later than its last delivery. */
  public long age(int source, long slot) {
    return slot - entries.get(source).sampleSlot;
  }

  public void countPoll(int source) {
    entries.get(source).polls++;
  }

  /** Records a delivery in {@code slot}, which lowers the age from the next slot on. */
  public void deliver(int source, long slot, long sampled) {
    Entry entry = entries.get(source);
    entry.delivered++;
    if (entry.present && sampled > entry.sampleSlot) {
      setAge(source, slot + 1, slot + 1 - sampled);
    }
  }

  /** Returns each source's means over the {@code slots} slots that end before {@code endSlot}. */
  public List<SourceResult> results(long endSlot, long slots) {
    List<SourceResult> results = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      settle(entry, endSlot);
      results.add(
          new SourceResult(
              entry.source.cell(),
              entry.source.id(),
              entry.cost / Math.max(1, slots),
              entry.ages / Math.max(1, entry.slots),
              entry.slots,
              entry.polls,
              entry.delivered,
              entry.source.rules()));
    }
    return results;
  }
}
