package io.freshet.core.rank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ranker's results and invariants, on a fleet with a deep tree, cohorts and twins. */
class RankerTest {
  private static final int SIZE = 36_000;
  private static final int BUDGET = 100;
  private static final int PURGE_EVERY = 400;

  private final SplittableRandom random = new SplittableRandom(1);
  private final SourceTable sources = new SourceTable();
  private final BitSet ranked = new BitSet();
  private Policy policy;
  private Ranker ranker;
  private long scores;

  private void start(String policyName, String cost, boolean distinct) {
    policy = Policies.named(policyName).create(sources);
    ranker = new Ranker(sources, new Counted());
    policy.resize(2 * SIZE);

    UnweightedCost shape = CostReader.parse(cost).shape();
    for (int i = 0; i < SIZE; i++) {
      double weight = distinct ? random.nextDouble(1, 16) : 1;
      join(Source.of("s" + i, new Cost(weight, shape), i % 3 == 0 ? Source.UNSTATED : 0.8), 0);
    }
  }

  private void join(Source source, long slot) {
    int row = sources.add(source, slot - 1);
    policy.onJoin(row);
    ranker.addUntried(row);
    ranked.set(row);
  }

  private void answer(int row, long slot) {
    boolean delivered = random.nextDouble() < 0.8;
    policy.onReceipt(row, Receipt.of("", slot, "", delivered), false);
    sources.setSample(row, delivered ? slot : sources.sample(row));
    ranker.update(row);
  }

  private static List<Integer> rowsOf(Shortlist list) {
    return IntStream.range(0, list.size()).mapToObj(list::row).toList();
  }

  @ParameterizedTest
  @CsvSource({
    "adaptive, x, true",
    "adaptive, 'min(x, 50)', false",
    "whittle, step(400), true",
    "round-robin, x, false",
    "max-weight, x^2, true"
  })
  void theRankingIsTheScansThroughJumpsAndChanges(String name, String cost, boolean distinct) {
    start(name, cost, distinct);
    Shortlist scan = new Shortlist(new RankOrder(sources, policy.breaksTiesByAge()));
    long slot = 0;
    for (int step = 0; step < 700; step++) {
      long now = slot += random.nextInt(60) == 0 ? random.nextInt(1, 300) : 1;
      boolean unusual = random.nextInt(25) == 0;
      int wanted = unusual ? new int[] {0, 1, 7, 400}[random.nextInt(4)] : BUDGET;
      List<Integer> best = rowsOf(ranker.best(now, wanted));
      if (wanted > 0 && (unusual || step % 7 == 0 || step % PURGE_EVERY < 5)) {
        scan.reset(wanted);
        ranked.stream().forEach(row -> scan.offer(row, policy.score(row, now)));
        assertThat(best).as("slot %s", now).isEqualTo(rowsOf(scan.sort()));
        ranker.checkInvariants(ranked);
      }
      ranker.prepare(now + 1, row -> {});
      // Some offers lose to another shard's, and the gateway polls by itself.
      best.stream().filter(row -> random.nextInt(10) > 0).forEach(row -> answer(row, now));
      random.ints(3, 0, SIZE).filter(ranked::get).forEach(row -> answer(row, now));
      if (step % PURGE_EVERY == PURGE_EVERY - 1) {
        removeTheBest(scan, now + 1);
        join(Source.of("new" + step, Cost.AGE, 1), now + 1);
      }
    }
  }

  /** That is more than any bound has allowed for. */
  private void removeTheBest(Shortlist scan, long slot) {
    scan.reset(SIZE / 2);
    ranked.stream().forEach(row -> scan.offer(row, policy.score(row, slot)));
    for (int row : rowsOf(scan)) {
      ranker.remove(row);
      sources.remove(row);
      ranked.clear(row);
    }
  }

  @Test
  void aTickScoresOnlyTheContendersAndNoSlotScoresTheFleet() {
    start("adaptive", "x", true);
    long mostAtATick = 0;
    long mostBetweenTicks = 0;
    for (long slot = 0; slot < 1500; slot++) {
      long now = slot;
      scores = 0;
      List<Integer> best = rowsOf(ranker.best(slot, BUDGET));
      long atTheTick = scores;
      ranker.prepare(slot + 1, row -> {});
      best.forEach(row -> answer(row, now));
      // While all are young, no bound over time tells them apart.
      if (slot > 700) {
        mostAtATick = Math.max(mostAtATick, atTheTick);
        mostBetweenTicks = Math.max(mostBetweenTicks, scores - atTheTick);
      }
    }
    assertThat(mostAtATick).isLessThan(3 * BUDGET);
    assertThat(mostBetweenTicks).isLessThan(SIZE / 4);
  }

  @Test
  void aRowThatIsReusedByALaterCrowdIsListedOnce() {
    start("whittle", "x", false);
    ranker.best(0, 1);
    for (int row = 100; row < 400; row++) {
      ranker.remove(row);
      sources.remove(row);
    }
    for (int i = 0; i < 300; i++) {
      join(Source.of("again" + i, new Cost(1000 + i, Cost.AGE.shape()), 1), 1);
    }

    assertThat(rowsOf(ranker.best(1, SIZE))).hasSize(SIZE).doesNotHaveDuplicates();
    ranker.checkInvariants(ranked);
  }

  @Test
  void slotsMayNotGoBack() {
    start("whittle", "x", true);
    ranker.best(5, 1);

    assertThatIllegalStateException().isThrownBy(() -> ranker.best(4, 1));
  }

  private final class Counted implements Policy {
    @Override
    public long score(int row, long slot) {
      scores++;
      return policy.score(row, slot);
    }

    @Override
    public long ceiling(int row, long from, long until) {
      scores++;
      return policy.ceiling(row, from, until);
    }

    @Override
    public boolean breaksTiesByAge() {
      return policy.breaksTiesByAge();
    }

    @Override
    public boolean weighsCost() {
      return policy.weighsCost();
    }

    @Override
    public double untriedP(int row) {
      return policy.untriedP(row);
    }
  }
}
