package io.freshet.bench.bus;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A made-up line of 24 units, and which of them would answer at each moment. Every fourth has 16
 * times the least weight. Three are dead, six are noisy, and two more are away for a time.
 */
record NoisyBus(List<Source> units, List<BitSet> answers) {
  /** The step of the bus's time, and its unit of budget. */
  static final Duration SLOT = Duration.ofMillis(10);

  static final Duration TIMEOUT = Duration.ofMillis(500);

  private static final int UNITS = 24;
  private static final int DEAD = 3;
  private static final int NOISY = 6;
  private static final int SOMETIMES_AWAY = 2;
  private static final int SLOTS_PER_DRAW = 10;

  static NoisyBus draw(long seed, int slots) {
    Random random = new Random(seed);
    List<Integer> roles = new ArrayList<>(IntStream.range(0, UNITS).boxed().toList());
    Collections.shuffle(roles, random);
    List<Source> units = new ArrayList<>();
    List<BitSet> answers = new ArrayList<>();
    for (int unit = 0; unit < UNITS; unit++) {
      int size = List.of(2, 3, 6, 15).get(random.nextInt(4));
      Cost cost = new Cost(List.of(1, 4, 2, 16).get(unit % 4), Cost.AGE.shape());
      units.add(
          Source.of("unit-" + (unit + 1), cost, Source.UNSTATED)
              .with(new PollRules(size, (int) TIMEOUT.dividedBy(SLOT), 1, false)));
      answers.add(drawAnswers(roles.get(unit), slots, random));
    }
    return new NoisyBus(units, answers);
  }

  private static BitSet drawAnswers(int role, int slots, Random random) {
    double p = role < DEAD ? 0 : role < DEAD + NOISY ? random.nextDouble(0.55, 0.9) : 0.99;
    BitSet answers = new BitSet();
    for (int slot = 0; slot < slots; slot += SLOTS_PER_DRAW) {
      answers.set(slot, slot + SLOTS_PER_DRAW, random.nextDouble() < p);
    }
    if (role >= UNITS - SOMETIMES_AWAY) {
      int from = random.nextInt(slots / 4, 3 * slots / 4);
      answers.clear(from, from + slots / 10);
    }
    return answers;
  }

  /** The same bus, for a simulation. */
  LinkPlayback playback() {
    return LinkPlayback.ofLinks(units, (unit, slot) -> answers.get(unit).get((int) slot));
  }

  /** The units that ever answer. No poller can do anything about the others' cost. */
  IntStream living() {
    return IntStream.range(0, UNITS).filter(unit -> !answers.get(unit).isEmpty());
  }
}
