package io.freshet.analysis.simulation;

import io.freshet.core.fleet.Source;
import java.util.ArrayList;
import java.util.List;

/** Each source's age, cost and polls as the fleet's side sees them, whoever schedules. */
public final class Scorecard {
  private final List<Entry> entries;

  private static final class Entry {
    final Source source;
    boolean present;
    long sample;

    /** The first slot that the sums do not cover yet. */
    long since;

    double cost;
    double ages;
    long slots;
    long polls;
    long delivered;

    Entry(Source source) {
      this.source = source;
    }

    void settleBefore(long slot) {
      if (present && slot > since) {
        long from = since - sample;
        long to = slot - 1 - sample;
        cost += source.cost().sum(from, to);
        ages += (to - from + 1.0) * (from + to) / 2;
        slots += slot - since;
        since = slot;
      }
    }
  }

  public Scorecard(List<Source> sources) {
    this.entries = sources.stream().map(Entry::new).toList();
  }

  public void join(int source, long slot) {
    Entry entry = entries.get(source);
    entry.present = true;
    entry.sample = slot - 1;
    entry.since = slot;
  }

  public void leave(int source, long slot) {
    entries.get(source).settleBefore(slot);
    entries.get(source).present = false;
  }

  public boolean isPresent(int source) {
    return entries.get(source).present;
  }

  /** The age of a present source in a slot after its last delivery. */
  public long age(int source, long slot) {
    return slot - entries.get(source).sample;
  }

  public void countPoll(int source) {
    entries.get(source).polls++;
  }

  /** A sample arrives in {@code slot}, and so counts from the next. */
  public void deliver(int source, long slot, long sampled) {
    Entry entry = entries.get(source);
    entry.delivered++;
    entry.settleBefore(slot + 1);
    entry.sample = Math.max(entry.sample, sampled);
  }

  /** The results over the {@code slots} slots that end before {@code endSlot}. */
  public List<SourceResult> results(long endSlot, long slots) {
    List<SourceResult> results = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      entry.settleBefore(endSlot);
      results.add(
          new SourceResult(
              entry.source.cell(),
              entry.source.id(),
              entry.cost / Math.max(1, slots),
              entry.ages / Math.max(1, entry.slots),
              entry.slots,
              entry.polls,
              entry.delivered));
    }
    return results;
  }
}
