package io.freshet.core.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.Seeds;
import io.freshet.core.cost.CostReader;
import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.fleet.Source;
import io.freshet.core.number.Score;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.DoubleRange;

/** What the ranker and the checkpoints rely on, after any history of one source. */
class AdaptiveInvariantsTest {
  private static final List<String> COSTS =
      List.of(
          "x",
          "x^2",
          "x^0.5",
          "log(x)",
          "3^x",
          "exp(0.01*x)",
          "exp(50*x)",
          "step(40)",
          "0",
          "x + 50*step(20)",
          "{\"markov\":{\"q\":0.05}}",
          "{\"lti\":{\"G\":[[1.5]],\"noise\":[[1]]}}");

  @Property(tries = 200, seed = "4", shrinking = ShrinkingMode.OFF)
  void theCeilingHoldsAndARestoredSourceGoesOnAlike(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    String cost = COSTS.get(random.nextInt(COSTS.size()));
    OneSource source = new OneSource(cost, random.nextBoolean() ? 1 : Source.UNSTATED);
    double p = random.nextDouble();
    int oldest = 1 << random.nextInt(8);
    for (int step = 0; step < 100; step++) {
      OneSource copy = source.restored();
      assertThat(copy.score()).isEqualTo(source.score());
      long event = random.nextLong();
      befall(source, new SplittableRandom(event), p, oldest);
      befall(copy, new SplittableRandom(event), p, oldest);
      assertThat(copy.state()).isEqualTo(source.state());

      long until = source.slot + random.nextLong(1L << random.nextInt(24));
      long between = random.nextLong(source.slot, until + 1);
      assertThat(source.policy.score(source.row, between))
          .as(cost)
          .isBetween(Score.ZERO, source.policy.ceiling(source.row, source.slot, until));
      assertThat(source.learnedP()).isBetween(0.0, 1.0);
    }
  }

  private static void befall(OneSource source, SplittableRandom random, double p, int oldest) {
    long polled = source.slot + random.nextInt(20);
    boolean timesOut = random.nextInt(5) == 0;
    source.slot = polled + (timesOut ? 8 + random.nextInt(30) : random.nextInt(3));
    if (timesOut) {
      source.policy.onTimeout(source.row, polled);
    }
    if (!timesOut || random.nextBoolean()) {
      long sampled = (random.nextInt(9) == 0 ? source.slot : polled) - random.nextInt(oldest);
      source.answer(polled, random.nextDouble() < p ? sampled : OneSource.MISS, timesOut);
    }
  }

  @Property(tries = 100, seed = "4")
  void everyGradeKeepsTheCostBounded(@ForAll @DoubleRange(min = 0, max = 1) double learned) {
    for (String cost : COSTS) {
      UnweightedCost shape = CostReader.parse(cost).shape();
      double p = ProbabilityQuantizer.p(ProbabilityQuantizer.of(learned, shape));
      assertThat(shape.isBoundedAt(p)).as(cost).isTrue();
      assertThat(p).isBetween(learned - 0.04, 1.0);
    }
  }
}
