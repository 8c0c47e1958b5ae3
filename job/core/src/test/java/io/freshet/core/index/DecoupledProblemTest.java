package io.freshet.core.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.TestFleets;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Tests the paper's decoupled problem, in which a single source pays a charge for each poll. */
class DecoupledProblemTest {
  @Property(seed = "1", tries = 200)
  void thresholdsNeverFallAsTheChargeRises(@ForAll Random random) {
    DecoupledProblem source = anySource(random);
    long last = source.best(0).age();
    assertThat(last).isOne();
    for (double charge = 1e-3; charge < 1e9; charge *= 1 + random.nextDouble()) {
      long threshold = source.best(charge).age();
      assertThat(threshold).as("%s at %s", source, charge).isGreaterThanOrEqualTo(last);
      last = threshold;
    }
    assertThat(last == ThresholdPolicy.NEVER).isEqualTo(Double.isFinite(source.cost().limit()));
  }

  @Property(seed = "2", tries = 200)
  void noOtherThresholdCostsLess(@ForAll Random random) {
    DecoupledProblem source = anySource(random);
    double charge = 150 * Math.pow(random.nextDouble(), 3);
    double least =
        IntStream.rangeClosed(1, 100)
            .mapToDouble(age -> plainCost(source, age, charge))
            .reduce(source.cost().limit(), Math::min);
    assertThat(source.best(charge).totalCost(charge))
        .as("%s at %s", source, charge)
        .isCloseTo(least, within(1e-8));
  }

  @Property(seed = "3", tries = 500)
  void aLinearCostMeetsItsClosedForm(@ForAll Random random) {
    double weight = 0.01 + 100 * random.nextDouble();
    double p = random.nextBoolean() ? 1 : 0.001 + 0.999 * random.nextDouble();
    long age = 1L + random.nextInt(1 << random.nextInt(24));
    DecoupledProblem source = new DecoupledProblem(CostReader.parse(weight + "x"), p);
    double index = weight * p * age * (age + (2 - p) / p) / 2;
    assertThat(WhittleIndex.of(source.cost(), age, p)).isCloseTo(index, withinPercentage(1e-10));
    assertThat(source.best(index * (1 - 1e-10)).age()).isEqualTo(age);
    assertThat(source.best(index * (1 + 1e-10)).age()).isEqualTo(age + 1);
  }

  private static DecoupledProblem anySource(Random random) {
    return new DecoupledProblem(
        CostReader.parse(TestFleets.cost(random)),
        random.nextBoolean() ? 1 : 0.6 + 0.4 * random.nextDouble());
  }

  /** Computes a threshold policy's mean cost directly from the age's stationary distribution. */
  private static double plainCost(DecoupledProblem source, int threshold, double charge) {
    double cost = 0;
    double slots = 0;
    double reached = 1;
    for (int age = 1; age < threshold + 120; age++) {
      cost += reached * (source.cost().at(age) + (age >= threshold ? charge : 0));
      slots += reached;
      reached *= age >= threshold ? 1 - source.p() : 1;
    }
    return cost / slots;
  }
}
