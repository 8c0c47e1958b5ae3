package io.freshet.core.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.freshet.core.index.WhittleIndex;
import io.freshet.core.text.BadInputException;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the indices of costs that have no closed form against the definition of the index. */
class PiecewiseCostTest {
  private static final int MILLION = 1_000_000;

  /** A cost expression, together with the same function written in Java. */
  private record Written(String text, DoubleUnaryOperator f) {}

  @Property(seed = "1", tries = 40)
  void aRandomExpressionIsRefusedIfItFallsAndHasTheIndexOfTheDefinitionIfNot(@ForAll Random seeds) {
    Random random = new Random(seeds.nextLong());
    Written written = draw(random, 3);
    double[] values =
        IntStream.rangeClosed(0, MILLION + 6000)
            .mapToDouble(age -> written.f.applyAsDouble(age))
            .toArray();
    boolean faulty =
        IntStream.range(1, values.length - 1)
            .anyMatch(
                age ->
                    !(values[age] >= -1e-9
                        && values[age + 1] >= values[age] - 1e-12 * (1e3 + Math.abs(values[age]))));
    Cost cost;
    try {
      cost = CostReader.parse(written.text);
    } catch (BadInputException refused) {
      Matcher named = Pattern.compile("at age (\\d+)").matcher(refused.reason());
      assertThat(named.find()).as(refused.reason()).isTrue();
      double age = Double.parseDouble(named.group(1));
      double there = written.f.applyAsDouble(age);
      assertThat(there >= 0 && written.f.applyAsDouble(age + 1) > there + 1e-14 * (1 + there))
          .as("rises, though %s", refused.reason())
          .isFalse();
      return;
    }
    assertThat(faulty).as(written.text).isFalse();
    assertMatches(cost, values, random);
  }

  @Property(seed = "2", tries = 40)
  void aRisingExpressionIsAcceptedAndReadsBackFromItsText(@ForAll Random seeds) {
    Random random = new Random(seeds.nextLong());
    Written written = rising(random, 3);
    Cost cost = CostReader.parse(written.text);
    assertThat(CostReader.parse(cost.toString())).isEqualTo(cost);
    assertThat(CostReader.shape(cost.shape().text())).isEqualTo(cost.shape());
    assertMatches(
        cost,
        IntStream.rangeClosed(0, MILLION + 6000)
            .mapToDouble(age -> written.f.applyAsDouble(age))
            .toArray(),
        random);
    double p = Math.pow(10, -3 * random.nextDouble());
    for (long first : new long[] {1, 300, (long) Math.pow(1e9, random.nextDouble())}) {
      assertThat(
              LongStream.range(first, first + 60)
                  .map(age -> WhittleIndex.score(cost, age, p))
                  .boxed())
          .as("%s, p %s from %d", cost, p, first)
          .isSorted();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "min(x, 100) | 1 | 100",
        "max(0, x - 10) | 1 | Infinity",
        "log(1 + x) | 1 | Infinity",
        "1 - exp(-x/10) | 1 | 1",
        "x/(x + 10) | 1 | 1",
        "exp(x)/(1 + exp(x)) | 1 | 1",
        "x - max(0, x - 7) | 1 | 7",
        "min(2^x, 1000) | 1 | 1000",
        "x*2^x | 2 | Infinity",
        "2^x - 1 | 2 | Infinity",
        "x^x | Infinity | Infinity"
      })
  void knowsHowItEnds(String text, double growth, double limit) {
    assertThat(CostReader.parse(text).growth()).isCloseTo(growth, within(1e-9));
    assertThat(CostReader.parse(text).limit()).isCloseTo(limit, within(1e-9));
  }

  /** Adding a constant leaves the index unchanged, so each cost must match a closed-form twin. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x - 1 | x | 0.01",
        "2^x - 1 | 2^x | 0.51",
        "exp(x/500) - 1 | exp(x/500) | 0.01",
        "x^40 - 1 | x^40 | 0.01",
        "max(x^0.3, 0) | x^0.3 | 0.0001",
        "log(x/2) + 1 | log(x) | 0.3",
        "1/(1 + exp(-4000*(x - 499999.5))) | step(500000) | 0.01",
        "min(step(9000), 1) | step(9000) | 0.5"
      })
  void agreesWithItsClosedFormInAndBeyondTheRangeOfADouble(String text, String twin, double p) {
    Cost cost = CostReader.parse(text);
    for (long age : new long[] {1, 2, 13, 700, 1100, 9000, 350_000, 499_000, MILLION, 1L << 40}) {
      double expected = WhittleIndex.of(CostReader.parse(twin), age, p);
      assertThat(WhittleIndex.of(cost, age, p))
          .as("at %d", age)
          .isCloseTo(expected, within(Double.isFinite(expected) ? 1e-9 * expected : 0));
      assertThat(WhittleIndex.score(cost, age + 1, p))
          .isGreaterThanOrEqualTo(WhittleIndex.score(cost, age, p));
    }
  }

  /** The paper's formula, with its two terms merged so that doubles do not lose digits. */
  private static void assertMatches(Cost cost, double[] f, Random random) {
    for (int age :
        new int[] {
          1, 1 + random.nextInt(40), (int) Math.pow(MILLION, random.nextDouble()), MILLION
        }) {
      double p = random.nextInt(4) == 0 ? 1 : Math.pow(100, -random.nextDouble());
      double ahead =
          IntStream.rangeClosed(1, 5900)
              .mapToDouble(k -> (f[age + k] - f[age + 1]) * Math.pow(1 - p, k - 1))
              .sum();
      double behind = IntStream.rangeClosed(1, age).mapToDouble(j -> f[age + 1] - f[j]).sum();
      double expected = p * (p * age * ahead + behind);
      // Allow for the rounding error of the test's own double arithmetic.
      double rounding = 4e-16 * age * (1 + Math.abs(f[age + 1]));
      assertThat(WhittleIndex.of(cost, age, p))
          .as("%s, p %s at %d", cost, p, age)
          .isCloseTo(expected, within(1e-9 * Math.abs(expected) + rounding));
      double total = Arrays.stream(f, 1, age + 1).sum();
      assertThat(cost.sum(1, age))
          .as("%s through %d", cost, age)
          .isCloseTo(total, within(1e-9 * Math.abs(total) + rounding));
    }
  }

  /** Builds random sums, differences, minima and maxima of increasing functions. */
  private static Written draw(Random random, int depth) {
    if (depth == 0) {
      return rising(random, 1);
    }
    Written a = draw(random, depth - 1);
    Written b = rising(random, 1);
    return switch (random.nextInt(5)) {
      case 0 ->
          new Written(
              a.text + " - (" + b.text + ")/8",
              x -> a.f.applyAsDouble(x) - b.f.applyAsDouble(x) / 8);
      case 1 ->
          new Written(
              "(" + a.text + ")/(1 + " + b.text + ")",
              x -> a.f.applyAsDouble(x) / (1 + b.f.applyAsDouble(x)));
      default -> combine(random, a, b);
    };
  }

  private static Written rising(Random random, int depth) {
    double c =
        Math.rint(100 * Math.pow(random.nextBoolean() ? 50 : MILLION, random.nextDouble())) / 100;
    if (depth == 0) {
      return switch (random.nextInt(6)) {
        case 0 -> new Written("x/" + c, x -> x / c);
        case 1 -> new Written("" + c, x -> c);
        case 2 -> new Written("step(" + c + ")", x -> x >= c ? 1 : 0);
        case 3 -> new Written("x/(x + " + c + ")", x -> x / (x + c));
        case 4 ->
            new Written("1/(1 + exp((" + c + " - x)/3))", x -> 1 / (1 + Math.exp((c - x) / 3)));
        default -> new Written("max(0, x - " + c + ")", x -> Math.max(0, x - c));
      };
    }
    Written a = rising(random, depth - 1);
    return switch (random.nextInt(8)) {
      case 0 -> new Written("sqrt(" + a.text + ")", x -> Math.sqrt(a.f.applyAsDouble(x)));
      case 1 -> new Written("log(1 + " + a.text + ")", x -> Math.log1p(a.f.applyAsDouble(x)));
      case 2 ->
          new Written(
              "1 - exp(-(" + a.text + ")/" + c + ")", x -> -Math.expm1(-a.f.applyAsDouble(x) / c));
      case 3 -> new Written("(" + a.text + ")^1.7", x -> Math.pow(a.f.applyAsDouble(x), 1.7));
      default -> combine(random, a, rising(random, depth - 1));
    };
  }

  private static Written combine(Random random, Written a, Written b) {
    return switch (random.nextInt(4)) {
      case 0 ->
          new Written(a.text + " + " + b.text, x -> a.f.applyAsDouble(x) + b.f.applyAsDouble(x));
      case 1 ->
          new Written(
              "(" + a.text + ")*(" + b.text + ")",
              x -> a.f.applyAsDouble(x) * b.f.applyAsDouble(x));
      case 2 ->
          new Written(
              "min(" + a.text + ", " + b.text + ")",
              x -> Math.min(a.f.applyAsDouble(x), b.f.applyAsDouble(x)));
      default ->
          new Written(
              "max(" + a.text + ", " + b.text + ")",
              x -> Math.max(a.f.applyAsDouble(x), b.f.applyAsDouble(x)));
    };
  }
}
