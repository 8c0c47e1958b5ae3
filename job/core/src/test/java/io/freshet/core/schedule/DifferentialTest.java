package io.freshet.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.Seeds;
import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.policy.Policies;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** The sharded fast path must decide exactly as {@link FullScan}, whatever happens to the fleet. */
class DifferentialTest {
  private static final List<String> SCALABLE =
      List.of(
          "x",
          "x^2",
          "x^3",
          "x^0.5",
          "x^4",
          "log(x)",
          "3^x",
          "exp(0.01*x)",
          "step(6)",
          "min(x, 9)",
          "max(0, x - 4)",
          "(1 - exp(-x/5))",
          "step(2000)",
          "1",
          "x^200");
  private static final List<String> OTHERS =
      List.of(
          "0",
          "x + 50*step(20)",
          "{\"table\":[0,0,1,5,5,40]}",
          "{\"markov\":{\"q\":0.05,\"error\":\"kl\"}}",
          "{\"markov\":{\"q\":0.9,\"error\":\"tv\"}}",
          "{\"lti\":{\"G\":[[1,1],[0,1]],\"noise\":[[0.25,0.5],[0.5,1]]}}",
          "{\"lti\":{\"G\":[[0.9,0.2],[0,0.5]],\"noise\":[[1,0.3],[0.3,2]]}}");

  @Property(tries = 120, seed = "20261220", shrinking = ShrinkingMode.OFF)
  void decidesAsTheFullScanDoes(@ForAll(supplier = Seeds.class) long seed) {
    new Run(new SplittableRandom(seed)).play();
  }

  private static final class Run {
    private final SplittableRandom random;
    private final FleetSettings settings;
    private final ShardedScheduler fast;
    private final FullScan scan;
    private final List<String> families = new ArrayList<>();
    private final List<Receipt> underway = new ArrayList<>();
    private final int size;
    private final boolean distinct;
    private final boolean ruled;
    private final boolean measured;
    private final int delay;
    private final double lossRate;
    private final double upheaval;

    Run(SplittableRandom random) {
      this.random = random;
      String policy = pick(PolicyNames.ALL.stream().filter(Policies::runsLive).toList());
      settings =
          new FleetSettings(
              pick(List.of(1, 1, 2, 7, 30)), policy, pick(List.of(1, 3, 8)), FleetSettings.BY_SIZE);
      fast = new ShardedScheduler(settings, pick(List.of(1, 1, 2, 5)));
      scan = new FullScan(settings);
      size = pick(List.of(3, 20, 150, 700));
      distinct = random.nextBoolean();
      ruled = random.nextBoolean();
      measured = random.nextInt(3) == 0;
      delay = pick(List.of(0, 0, 2, 10));
      lossRate = pick(List.of(0.0, 0.0, 0.02, 0.3));
      upheaval = pick(List.of(0.0, 0.02, 0.2));
      for (int kinds = pick(List.of(1, 1, 2, 8)); kinds > 0; kinds--) {
        families.add(pick(random.nextInt(3) == 0 ? OTHERS : SCALABLE));
      }
    }

    void play() {
      for (int i = 0; i < size; i++) {
        put(0, "s" + i);
      }
      boolean ignored = false;
      long slot = 0;
      for (int step = 0; step < 300; step++) {
        Tick tick = Tick.of(Source.DEFAULT_CELL, slot, Tick.UNSAID);
        tick = sometimes() ? tick.withBudget(random.nextInt(40)) : tick;
        tick = ignored ? tick.asIgnored() : tick;
        Command decision = fast.decide(step % 50 == 49 ? tick.withMetrics() : tick);
        assertThat(decision)
            .as("%s, %d of %s", settings, size, families)
            .isEqualTo(scan.decide(tick));
        checkMetrics(fast.metrics);
        ignored = sometimes();
        // The whole link is down for a stretch.
        if (!ignored && (step < 120 || step > 220 || lossRate < 0.3)) {
          answer(decision);
        }
        slot +=
            sometimes() && random.nextInt(8) == 0 ? 1 + random.nextInt(size < 100 ? 700 : 40) : 1;
        deliverBefore(slot);
        disturb(slot);
      }
    }

    private void checkMetrics(Metrics metrics) {
      if (metrics != null) {
        assertThat(metrics.total().maxAge()).isEqualTo(scan.maxAge);
        assertThat(metrics.total().polls()).isEqualTo(scan.polls);
        // Right at the edge of the range, a prefix sum may overflow before the plain sum does.
        assertThat(Math.min(1e290, metrics.total().totalCost()))
            .isCloseTo(Math.min(1e290, scan.totalCost), withinPercentage(1e-7));
      }
    }

    private void answer(Command command) {
      for (Command.Poll poll : command.polls()) {
        boolean dead = poll.source().endsWith("7");
        if (random.nextDouble() >= lossRate) {
          long sampled = command.slot() - (sometimes() ? random.nextInt(30) : 0);
          underway.add(
              new Receipt(
                  command.cell(),
                  command.slot() + random.nextInt(delay + 1),
                  poll.source(),
                  !dead && random.nextInt(5) > 0,
                  command.slot(),
                  sampled,
                  measured && random.nextInt(4) > 0
                      ? random.nextInt(dead ? 30 : 5)
                      : Receipt.UNMEASURED));
        }
      }
      // A receipt that nobody asked for, which may stand in for one that was lost.
      if (sometimes()) {
        underway.add(Receipt.of(command.cell(), command.slot(), anyId(), true));
      }
    }

    private void deliverBefore(long slot) {
      underway.sort(Comparator.comparingLong(Receipt::slot).thenComparingLong(Receipt::polled));
      while (!underway.isEmpty() && underway.get(0).slot() < slot) {
        fast.events.add(new SourceEvent.Received(underway.get(0), false));
        scan.receive(underway.remove(0));
      }
    }

    private void disturb(long slot) {
      for (int changes = !sometimes() ? 0 : random.nextInt(10) == 0 ? 150 : 1;
          changes > 0;
          changes--) {
        String id = anyId();
        if (random.nextInt(3) == 0) {
          fast.events.add(new SourceEvent.Removed(slot, id));
          scan.remove(slot, id);
        } else {
          put(slot, id);
        }
      }
    }

    private void put(long slot, String id) {
      Cost unit = CostReader.parse(pick(families));
      double weight = distinct ? Math.exp(random.nextDouble(-1, 1)) : pick(List.of(1.0, 2.0));
      double p = distinct ? random.nextDouble(0.7, 1) : pick(List.of(Source.UNSTATED, 0.9));
      Source source = Source.of(id, new Cost(weight, unit.shape()), p);
      if (ruled) {
        int size = pick(List.of(1, 1, 2, 3, 12));
        source =
            source.with(
                new PollRules(
                    size,
                    pick(List.of(size, size, 2, 20)),
                    pick(List.of(1, 1, 2, 25)),
                    random.nextInt(9) == 0));
      }
      fast.events.add(new SourceEvent.Put(slot, source));
      scan.put(slot, source);
    }

    private String anyId() {
      return "s" + random.nextInt(size + size / 2);
    }

    private boolean sometimes() {
      return random.nextDouble() < upheaval;
    }

    private <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }
  }
}
