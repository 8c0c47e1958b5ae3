package io.freshet.analysis.simulation;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.traces.playback.StatelessRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The stationary randomized policy: each slot's polls are drawn evenly from the sources that may be
 * polled, whatever their ages.
 */
public final class RandomScheduler extends BaselineScheduler {
  private final SplittableRandom random;
  private final List<SourceState> idle = new ArrayList<>();

  public RandomScheduler(String cell, FleetSettings settings, long seed) {
    super(cell, settings);
    this.random = new SplittableRandom(StatelessRandom.key(seed, "random policy of " + cell));
  }

  @Override
  void offer(SourceState state) {
    idle.add(state);
  }

  @Override
  @Nullable SourceState take() {
    if (idle.isEmpty()) {
      return null;
    }
    Collections.swap(idle, random.nextInt(idle.size()), idle.size() - 1);
    return idle.remove(idle.size() - 1);
  }
}
