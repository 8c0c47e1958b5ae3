package io.freshet.analysis.simulation;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.traces.playback.SeededDraws;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The stationary randomized policy: each slot's polls are drawn evenly from the sources that may be
 * polled, whatever their ages.
 */
public final class RandomScheduler extends OfflineScheduler {
  private final SplittableRandom random;
  private final List<Member> idle = new ArrayList<>();

  public RandomScheduler(String cell, FleetSettings settings, long seed) {
    super(cell, settings);
    this.random = new SplittableRandom(SeededDraws.key(seed, "random policy of " + cell));
  }

  @Override
  void offer(Member member) {
    idle.add(member);
  }

  @Override
  @Nullable Member take() {
    if (idle.isEmpty()) {
      return null;
    }
    Collections.swap(idle, random.nextInt(idle.size()), idle.size() - 1);
    return idle.remove(idle.size() - 1);
  }
}
