package io.freshet.analysis.simulation;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.schedule.BudgetAccount;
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
 * The part of a policy outside the job that keeps to the rules: polls in flight, time-outs, sizes
 * and minimum intervals. A subclass only picks among the sources that may be polled.
 */
abstract class OfflineScheduler implements Scheduler {
  private final String cell;
  private final FleetSettings settings;
  private final BudgetAccount airtime = new BudgetAccount();
  private final Map<String, Member> members = new HashMap<>();
  private final List<Member> newcomers = new ArrayList<>();
  private final Queue<Member> resting =
      new PriorityQueue<>(
          Comparator.comparingLong(Member::mayBePolledFrom).thenComparing(Member.BY_ID));

  /** The slot of each poll in flight, oldest first. */
  private final Object2LongLinkedOpenHashMap<Member> inFlight;

  private long lastSlot = -1;

  /** Whether the last slot left nobody on offer. */
  private boolean ranOut;

  static final class Member {
    static final Comparator<Member> BY_ID =
        Comparator.comparing(member -> member.source.id(), UserText.CODE_POINT_ORDER);

    final Source source;

    /** At first, the slot before it joined. */
    long lastPolled;

    private long sample;
    private boolean gone;

    private Member(Source source, long sample) {
      this.source = source;
      this.sample = sample;
      this.lastPolled = sample;
    }

    private long mayBePolledFrom() {
      return lastPolled + source.rules().minInterval();
    }
  }

  OfflineScheduler(String cell, FleetSettings settings) {
    this.cell = cell;
    this.settings = settings;
    this.inFlight = new Object2LongLinkedOpenHashMap<>(2 * settings.budget());
  }

  /** The source may be polled from now on. */
  abstract void offer(Member member);

  /** Takes the next to poll out of those on offer; null if there are none. */
  abstract @Nullable Member take();

  @Override
  public final void join(long slot, Source source) {
    Member member = new Member(source, slot - 1);
    members.put(source.id(), member);
    if (!source.rules().push()) {
      newcomers.add(member);
    }
  }

  @Override
  public final void leave(long slot, Source source) {
    requireNonNull(members.remove(source.id())).gone = true;
  }

  @Override
  public final void receive(Receipt receipt) {
    Member member = members.get(receipt.source());
    if (member == null) {
      return;
    }
    if (receipt.delivered()) {
      member.sample = Math.max(member.sample, receipt.sampled());
    }
    if (inFlight.remove(member, receipt.polled())) {
      release(member);
    }
  }

  @Override
  public final Command decide(long slot) {
    // Sorted, so that the result does not depend on the order of the fleet file.
    newcomers.sort(Member.BY_ID);
    newcomers.forEach(this::offer);
    newcomers.clear();
    while (!inFlight.isEmpty()
        && inFlight.getLong(inFlight.firstKey()) + settings.pollTimeout() <= slot) {
      release(inFlight.firstKey());
      inFlight.removeFirstLong();
    }
    while (!resting.isEmpty() && resting.element().mayBePolledFrom() <= slot) {
      offer(resting.remove());
    }
    List<Command.Poll> polls = new ArrayList<>();
    airtime.open(settings.budget(), slot - lastSlot - 1);
    lastSlot = slot;
    ranOut = false;
    while (airtime.hasRoom()) {
      Member next = take();
      if (next == null) {
        ranOut = true;
        break;
      }
      if (!next.gone) {
        int size = next.source.rules().size();
        next.lastPolled = slot;
        inFlight.put(next, slot);
        airtime.spend(size);
        polls.add(new Command.Poll(next.source.id(), slot - next.sample, 0, size));
      }
    }
    return new Command(cell, slot, polls);
  }

  @Override
  public final long nextBusy(long slot) {
    if (!ranOut || !inFlight.isEmpty()) {
      return slot + 1;
    }
    return resting.isEmpty() ? Long.MAX_VALUE : resting.element().mayBePolledFrom();
  }

  private void release(Member member) {
    if (member.source.rules().minInterval() == 1) {
      offer(member);
    } else {
      resting.add(member);
    }
  }
}
