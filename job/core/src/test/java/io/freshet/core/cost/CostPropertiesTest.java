package io.freshet.core.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.cost.family.SmoothCost;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.number.Score;
import io.freshet.core.number.WideNumber;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks every cost family against the definition of the index, with random parameters. */
class CostPropertiesTest {
  @Property(seed = "1", tries = 1000)
  void closedSeriesAgreeAtAnyAgeAndAnyP(@ForAll Random seeds) {
    RandomCostDefinitions draw = new RandomCostDefinitions(seeds.nextLong());
    ExactCostDefinition definition = draw.withClosedSeries();
    Cost cost = CostReader.parse(definition.text);
    // Only polynomials can be checked at any age, since a BigDecimal's exponent is an int.
    boolean polynomial = cost.growth() == 1 && Double.isInfinite(cost.limit());
    assertAgrees(definition, cost, draw.age(polynomial ? 9e15 : 1e7), draw.p(cost, 1e-12));
  }

  @Property(seed = "2", tries = 80)
  void plainSeriesAgree(@ForAll Random seeds) {
    RandomCostDefinitions draw = new RandomCostDefinitions(seeds.nextLong());
    ExactCostDefinition definition = draw.withPlainSeries();
    Cost cost = CostReader.parse(definition.text);
    assertAgrees(definition, cost, draw.age(700), draw.p(cost, 0.15));
  }

  /** At ages too great for the BigDecimal definition, checks against a plain sum of increments. */
  @Property(seed = "3", tries = 40)
  void smoothCostsAgreeWithTheirIncrementsAtSmallPAndGreatAges(@ForAll Random seeds) {
    RandomCostDefinitions draw = new RandomCostDefinitions(seeds.nextLong());
    String text =
        List.of(
                "log(x)",
                "x^" + draw.between(1e-3, 12),
                "{\"markov\": {\"q\": " + draw.between(1e-7, 1e-3) + "}}")
            .get(seeds.nextInt(3));
    SmoothCost shape = (SmoothCost) CostReader.parse(text).shape();
    long age = (long) draw.between(100, 3e5);
    double p = draw.between(3e-4, 0.1);
    double reliable =
        LongStream.rangeClosed(1, age).mapToDouble(j -> j * shape.increment((double) j)).sum();
    double ahead =
        LongStream.rangeClosed(1, (long) (80 / p))
            .mapToDouble(k -> Math.pow(1 - p, (double) k) * shape.increment((double) (age + k)))
            .sum();
    assertThat(shape.index(age, p))
        .as("%s, p %s at %d", text, p, age)
        .isCloseTo(p * (reliable + age * ahead), withinPercentage(1e-7));
  }

  @Property(seed = "4", tries = 400)
  void theIndexNeverFallsWithAge(@ForAll Random seeds) {
    RandomCostDefinitions draw = new RandomCostDefinitions(seeds.nextLong());
    Cost cost = CostReader.parse(draw.any().text);
    double p = draw.p(cost, 1e-12);
    for (long first : new long[] {1, 245, draw.age(1e5), draw.age(1e9)}) {
      for (long age = first; age < first + 24; age++) {
        assertThat(WhittleIndex.score(cost, age + 1, p))
            .as("%s, p %s after %d", cost, p, age)
            .isGreaterThanOrEqualTo(WhittleIndex.score(cost, age, p));
      }
    }
  }

  @Property(seed = "5", tries = 1000)
  void aRangeCostsThePlainSum(@ForAll Random seeds) {
    RandomCostDefinitions draw = new RandomCostDefinitions(seeds.nextLong());
    Cost cost = CostReader.parse(draw.any().text);
    long from = draw.age(seeds.nextBoolean() ? 1e3 : 1e15);
    long to = from - 2 + draw.age(400);
    double plain = LongStream.rangeClosed(from, to).mapToDouble(cost::at).reduce(0, Double::sum);
    assertThat(cost.sum(from, to))
        .as("%s from %d to %d", cost, from, to)
        .isCloseTo(plain, within(Double.isFinite(plain) ? (from < 1e5 ? 1e-9 : 1e-6) * plain : 0));
  }

  @Property(seed = "6", tries = 500)
  void aShapeReadsBackFromItsText(@ForAll Random seeds) {
    Cost cost = CostReader.parse(new RandomCostDefinitions(seeds.nextLong()).any().text);
    assertThat(CostReader.parse(cost.shape().text())).isEqualTo(new Cost(1, cost.shape()));
    assertThat(CostReader.parse(cost.toString())).isEqualTo(cost);
  }

  @ParameterizedTest
  @ValueSource(strings = {"3^x", "x^400", "exp(0.2x) + x", "{\"lti\": {\"G\": 1.5, \"noise\": 1}}"})
  void agesStillRankPastTheRangeOfADouble(String text) {
    Cost cost = CostReader.parse(text);
    assertThat(WhittleIndex.of(cost, 5000, 0.9)).isInfinite();
    assertThat(WhittleIndex.score(cost, 5000, 0.9))
        .isGreaterThan(Score.of(Double.MAX_VALUE))
        .isLessThan(WhittleIndex.score(cost, 5001, 0.9));
  }

  @Test
  void aFarDeadlineRanksAboveNoneAndBelowANearerOne() {
    Cost deadline = CostReader.parse("step(100000)");
    assertThat(WhittleIndex.of(deadline, 5, 0.5)).isZero();
    assertThat(WhittleIndex.score(deadline, 5, 0.5))
        .isGreaterThan(Score.ZERO)
        .isLessThan(WhittleIndex.score(deadline, 6, 0.5));
  }

  private static void assertAgrees(ExactCostDefinition definition, Cost cost, long age, double p) {
    String what = cost + ", p " + p + " at " + age;
    assertScore(cost.shape().valueScore(cost.weight(), age), definition.at(age), what);
    BigDecimal index = definition.index(age, p);
    // An index of 0 comes out of the definition as a tiny rounding error.
    boolean isZero = index.abs().compareTo(definition.total(age + 1).scaleByPowerOfTen(-70)) <= 0;
    assertScore(WhittleIndex.score(cost, age, p), isZero ? BigDecimal.ZERO : index, what);
  }

  /** Compares the digits and the power of ten separately, since the value may overflow a double. */
  private static void assertScore(long score, BigDecimal expected, String what) {
    if (expected.signum() == 0) {
      assertThat(Score.toDouble(score)).as(what).isZero();
      return;
    }
    int exponent = expected.precision() - expected.scale();
    double digits =
        Score.toDouble(Score.product(score, Score.of(WideNumber.exp(-exponent * Math.log(10)))));
    assertThat(digits)
        .as(what)
        .isCloseTo(
            expected.scaleByPowerOfTen(-exponent).doubleValue(),
            withinPercentage(1e-7 + 1e-12 * Math.abs(exponent)));
  }
}
