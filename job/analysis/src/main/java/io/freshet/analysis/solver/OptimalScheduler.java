package io.freshet.analysis.solver;

import static java.util.Objects.requireNonNull;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Schedules by the solver's optimal policy. The solver's model has no absent sources or polls in
 * flight, so this class skips such sources and takes the best polls among the others.
 */
final class OptimalScheduler implements Scheduler {
  private final String cell;
  private final CostToGo values;
  private final int pollTimeout;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final long[] samples;

  /** For each source, the slot in which its unanswered poll times out. */
  private final long[] busyUntil;

  private int present;

  OptimalScheduler(String cell, CostToGo values, int pollTimeout) {
    this.cell = cell;
    this.values = values;
    this.pollTimeout = pollTimeout;
    values.problem().sources().forEach(source -> numbers.put(source.id(), numbers.size()));
    this.samples = new long[numbers.size()];
    this.busyUntil = new long[numbers.size()];
  }

  @Override
  public void join(long slot, Source source) {
    int number = numberOf(source.id());
    present |= 1 << number;
    samples[number] = slot - 1;
    busyUntil[number] = slot;
  }

  @Override
  public void leave(long slot, Source source) {
    present &= ~(1 << numberOf(source.id()));
  }

  @Override
  public void receive(Receipt receipt) {
    int source = numberOf(receipt.source());
    if (busyUntil[source] == receipt.polled() + pollTimeout) {
      busyUntil[source] = receipt.slot();
    }
    if (receipt.delivered()) {
      samples[source] = Math.max(samples[source], receipt.sampled());
    }
  }

  /** Chooses the slot's polls. A poll's index is the future cost it saves, given the others. */
  @Override
  public Command decide(long slot) {
    int[] ages = new int[samples.length];
    int free = 0;
    for (int source = 0; source < ages.length; source++) {
      boolean counts = SchedulingProblem.has(present, source);
      ages[source] = counts ? (int) Math.min(slot - samples[source], Integer.MAX_VALUE) : 1;
      free |= counts && busyUntil[source] <= slot ? 1 << source : 0;
    }
    int best = values.best(ages, free);
    List<Command.Poll> polls = new ArrayList<>();
    for (int source = 0; source < ages.length; source++) {
      if (SchedulingProblem.has(best, source)) {
        double saving = values.after(ages, best - (1 << source)) - values.after(ages, best);
        String id = values.problem().sources().get(source).id();
        polls.add(new Command.Poll(id, slot - samples[source], Math.max(0, saving)));
        busyUntil[source] = slot + pollTimeout;
      }
    }
    polls.sort(
        Comparator.comparingDouble(Command.Poll::index)
            .thenComparingLong(Command.Poll::age)
            .reversed());
    return new Command(cell, slot, polls);
  }

  private int numberOf(String id) {
    return requireNonNull(numbers.get(id), id);
  }
}
