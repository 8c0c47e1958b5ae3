package io.freshet.analysis.simulation;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.schedule.AirtimeLedger;
import io.freshet.core.text.UserText;
import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Base class of the simple policies that exist only in simulation. It tracks unanswered polls,
 * time-outs, poll sizes and minimum intervals, so a subclass only chooses among eligible sources.
 */
abstract class BaselineScheduler implements Scheduler {
  private final String cell;
  private final FleetSettings settings;
  private final AirtimeLedger airtime;
  private final Map<String, SourceState> states = new HashMap<>();
  private final List<SourceState> newcomers = new ArrayList<>();
  private final Queue<SourceState> inMinInterval =
      new PriorityQueue<>(
          Comparator.comparingLong(SourceState::mayBePolledFrom).thenComparing(SourceState.BY_ID));

  /** The sources with an unanswered poll, and the slot of that poll, oldest first. */
  private final Object2LongLinkedOpenHashMap<SourceState> inFlight;

  private long lastSlot = -1;

  /** Whether the last slot ran out of eligible sources before it ran out of budget. */
  private boolean hadNoCandidateLeft;

  static final class SourceState {
    static final Comparator<SourceState> BY_ID =
        Comparator.comparing(state -> state.source.id(), UserText.CODE_POINT_ORDER);

    final Source source;

    /** The slot of the last poll; initially the slot before the source joined. */
    long lastPolled;

    private long sampleSlot;
    private boolean hasLeft;

    private SourceState(Source source, long sampleSlot) {
      this.source = source;
      this.sampleSlot = sampleSlot;
      this.lastPolled = sampleSlot;
    }

    private long mayBePolledFrom() {
      return lastPolled + source.rules().minInterval();
    }
  }

  BaselineScheduler(String cell, FleetSettings settings) {
    this.cell = cell;
    this.settings = settings;
    this.airtime = new AirtimeLedger(settings.pollTimeout());
    this.inFlight = new Object2LongLinkedOpenHashMap<>(2 * settings.budget());
  }

  /** Adds a source to those that are eligible for a poll. */
  abstract void offer(SourceState state);

  /** Removes and returns the eligible source to poll next, or null if there is none. */
  abstract @Nullable SourceState take();

  @Override
  public final void join(long slot, Source source) {
    SourceState state = new SourceState(source, slot - 1);
    states.put(source.id(), state);
    if (!source.rules().push()) {
      newcomers.add(state);
    }
  }

  @Override
  public final void leave(long slot, Source source) {
    requireNonNull(states.remove(source.id())).hasLeft = true;
    airtime.remove(source.id());
  }

  @Override
  public final void receive(Receipt receipt) {
    SourceState state = states.get(receipt.source());
    if (state == null) {
      return;
    }
    airtime.settle(receipt, state.source.rules().size());
    if (receipt.delivered()) {
      state.sampleSlot = Math.max(state.sampleSlot, receipt.sampled());
    }
    if (inFlight.remove(state, receipt.polled())) {
      release(state);
    }
  }

  @Override
  public final Command decide(long slot) {
    // Sorted, so that the result does not depend on the order of the fleet file.
    newcomers.sort(SourceState.BY_ID);
    newcomers.forEach(this::offer);
    newcomers.clear();
    while (!inFlight.isEmpty()
        && inFlight.getLong(inFlight.firstKey()) + settings.pollTimeout() <= slot) {
      release(inFlight.firstKey());
      inFlight.removeFirstLong();
    }
    while (!inMinInterval.isEmpty() && inMinInterval.element().mayBePolledFrom() <= slot) {
      offer(inMinInterval.remove());
    }
    List<Command.Poll> polls = new ArrayList<>();
    int left = airtime.open(slot, settings.budget(), slot - lastSlot - 1);
    lastSlot = slot;
    hadNoCandidateLeft = false;
    while (left > 0) {
      SourceState next = take();
      if (next == null) {
        hadNoCandidateLeft = true;
        break;
      }
      if (!next.hasLeft) {
        PollRules rules = next.source.rules();
        next.lastPolled = slot;
        inFlight.put(next, slot);
        airtime.charge(slot, next.source.id(), rules.size(), rules.missSize());
        left -= rules.size();
        polls.add(
            new Command.Poll(
                next.source.id(), slot - next.sampleSlot, 0, rules.size(), rules.missSize()));
      }
    }
    return new Command(cell, slot, polls);
  }

  @Override
  public final long nextBusy(long slot) {
    if (!hadNoCandidateLeft || !inFlight.isEmpty()) {
      return slot + 1;
    }
    return inMinInterval.isEmpty() ? Long.MAX_VALUE : inMinInterval.element().mayBePolledFrom();
  }

  private void release(SourceState state) {
    if (state.source.rules().minInterval() == 1) {
      offer(state);
    } else {
      inMinInterval.add(state);
    }
  }
}
