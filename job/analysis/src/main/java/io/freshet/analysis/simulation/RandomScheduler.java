package io.freshet.analysis.simulation;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.Settings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.text.UserText;
import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The stationary randomized policy: each slot's polls are drawn evenly from the sources that have
 * none in flight, whatever their ages.
 */
public final class RandomScheduler implements Scheduler {
  private final String cell;
  private final Settings settings;
  private final SplittableRandom random;
  private final Map<String, Member> members = new HashMap<>();
  private final List<Member> idle = new ArrayList<>();
  private final List<Member> newcomers = new ArrayList<>();

  /** The slot of each poll in flight, oldest first. */
  private final Object2LongLinkedOpenHashMap<Member> inFlight =
      new Object2LongLinkedOpenHashMap<>();

  private static final class Member {
    final String id;
    long sample;
    boolean gone;

    Member(String id, long sample) {
      this.id = id;
      this.sample = sample;
    }
  }

  public RandomScheduler(String cell, Settings settings, long seed) {
    this.cell = cell;
    this.settings = settings;
    this.random = new SplittableRandom(Draws.key(seed, "random policy of " + cell));
  }

  @Override
  public void join(long slot, Source source) {
    Member member = new Member(source.id(), slot - 1);
    members.put(source.id(), member);
    newcomers.add(member);
  }

  @Override
  public void leave(long slot, Source source) {
    requireNonNull(members.remove(source.id())).gone = true;
  }

  @Override
  public void receive(Receipt receipt) {
    Member member = members.get(receipt.source());
    if (member == null) {
      return;
    }
    if (receipt.delivered()) {
      member.sample = Math.max(member.sample, receipt.sampled());
    }
    if (inFlight.remove(member, receipt.polled())) {
      idle.add(member);
    }
  }

  @Override
  public Command decide(long slot) {
    // Sorted, so that the draws do not depend on the order of the fleet file.
    newcomers.sort(Comparator.comparing(member -> member.id, UserText.CODE_POINT_ORDER));
    idle.addAll(newcomers);
    newcomers.clear();
    while (!inFlight.isEmpty()
        && inFlight.getLong(inFlight.firstKey()) + settings.pollTimeout() <= slot) {
      idle.add(inFlight.firstKey());
      inFlight.removeFirstLong();
    }
    List<Command.Poll> polls = new ArrayList<>();
    while (polls.size() < settings.budget() && !idle.isEmpty()) {
      Collections.swap(idle, random.nextInt(idle.size()), idle.size() - 1);
      Member drawn = idle.remove(idle.size() - 1);
      if (!drawn.gone) {
        inFlight.put(drawn, slot);
        polls.add(new Command.Poll(drawn.id, slot - drawn.sample, 0));
      }
    }
    return new Command(cell, slot, polls);
  }
}
