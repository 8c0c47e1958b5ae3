package io.freshet.core.cost;

import static io.freshet.core.cost.Definition.DIGITS;
import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Costs of every family, with random parameters. */
final class Definitions {
  private static final BigDecimal HALF = new BigDecimal("0.5");

  private final SplittableRandom random;

  Definitions(long seed) {
    this.random = new SplittableRandom(seed);
  }

  /** A number whose logarithm is uniform. */
  double between(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  long age(double most) {
    return (long) between(1, most);
  }

  /** A delivery probability at which the cost is bounded, some way from the limit. */
  double p(Cost cost, double least) {
    double limit = cost.shape().leastP();
    return random.nextInt(5) == 0
        ? 1
        : limit + (1 - limit) * between(Math.max(least, limit == 0 ? 0 : 1e-5), 1);
  }

  Definition any() {
    return random.nextBoolean() ? withClosedSeries() : withPlainSeries();
  }

  /**
   * Those whose series are known in closed form, so that any age and any {@code p} can be checked.
   */
  Definition withClosedSeries() {
    return switch (random.nextInt(8)) {
      case 0, 1 ->
          wholePower(random.nextBoolean() ? random.nextInt(1, 10) : random.nextInt(10, 60));
      case 2 -> {
        double base = 1 + between(1e-9, 20);
        yield Definition.geometric(base + "^x", ZERO, ONE, new BigDecimal(base));
      }
      case 3 -> {
        double rate = between(1e-9, 3);
        yield Definition.geometric(
            "exp(" + rate + "x)", ZERO, ONE, Definition.exp(new BigDecimal(rate)));
      }
      case 4 -> random.nextBoolean() ? table() : step();
      case 5 -> totalVariation(flip(1e-9));
      case 6 -> scalarSystem(1 + (random.nextBoolean() ? between(1e-5, 2) : -between(1e-5, 1.9)));
      default -> vehicle(between(1e-3, 1e3));
    };
  }

  /** Those that must be summed term by term. */
  Definition withPlainSeries() {
    double weight = between(1e-3, 1e3);
    return switch (random.nextInt(5)) {
      case 0 -> {
        double degree = between(1e-3, 12);
        yield new Definition(
            weight + "x^" + degree,
            age ->
                Definition.exp(ln(age).multiply(new BigDecimal(degree)))
                    .multiply(new BigDecimal(weight)));
      }
      case 1 -> new Definition(weight + "log(x)", age -> ln(age).multiply(new BigDecimal(weight)));
      case 2 -> entropy(flip(1e-7));
      case 3 -> matrixSystem(random.nextInt(2, 4));
      default -> {
        List<Definition> parts =
            List.of(
                wholePower(random.nextInt(1, 6)),
                step(),
                Definition.geometric("1.01^x", ZERO, ONE, new BigDecimal("1.01")));
        yield new Definition(
            weight
                + " + "
                + parts.stream().map(part -> part.text).collect(Collectors.joining(" + ")),
            age ->
                parts.stream()
                    .map(part -> part.at(age))
                    .reduce(new BigDecimal(weight), BigDecimal::add));
      }
    };
  }

  private double flip(double least) {
    double flip = between(least, 0.5);
    return random.nextInt(4) == 0 ? 1 - flip : flip;
  }

  private Definition wholePower(int degree) {
    double weight = between(1e-6, 1e6);
    return Definition.polynomial(
        weight + "x^" + degree,
        degree,
        age -> BigDecimal.valueOf(age).pow(degree).multiply(new BigDecimal(weight)));
  }

  private Definition table() {
    double[] values = new double[random.nextInt(1, 12)];
    for (int i = 0; i < values.length; i++) {
      values[i] = (i == 0 ? 0 : values[i - 1]) + (random.nextBoolean() ? 0 : between(1e-3, 1e3));
    }
    return Definition.table("{\"table\": " + Arrays.toString(values) + "}", values);
  }

  private Definition step() {
    double[] values = new double[random.nextInt(1, 30)];
    values[values.length - 1] = between(1e-3, 1e3);
    return Definition.table(values[values.length - 1] + "step(" + values.length + ")", values);
  }

  private static Definition totalVariation(double flip) {
    return Definition.geometric(markov(flip, "tv"), HALF, HALF.negate(), memory(flip).pow(2));
  }

  private static Definition entropy(double flip) {
    return new Definition(
        markov(flip, "kl"),
        age -> {
          BigDecimal same = ONE.add(Definition.power(memory(flip), age)).multiply(HALF, DIGITS);
          BigDecimal other = ONE.subtract(same);
          return same.multiply(Definition.ln(same))
              .add(other.multiply(Definition.ln(other)))
              .negate(DIGITS);
        });
  }

  private static BigDecimal memory(double flip) {
    return ONE.subtract(new BigDecimal(2 * flip));
  }

  private static String markov(double flip, String error) {
    return "{\"markov\": {\"q\": " + flip + ", \"error\": \"" + error + "\"}}";
  }

  private Definition scalarSystem(double gain) {
    double noise = between(1e-3, 1e3);
    BigDecimal ratio = new BigDecimal(gain).pow(2);
    BigDecimal level = new BigDecimal(noise).divide(ONE.subtract(ratio), DIGITS);
    return Definition.geometric(lti(gain, noise), level, level.negate(), ratio);
  }

  /** Noise on the speed alone: the error is the sum of {@code j^2 + 1} over {@code j < age}. */
  private static Definition vehicle(double noise) {
    return Definition.polynomial(
        lti("[[1, 1], [0, 1]]", "[[0, 0], [0, " + noise + "]]"),
        3,
        age -> {
          BigDecimal h = BigDecimal.valueOf(age);
          BigDecimal squares =
              h.subtract(ONE)
                  .multiply(h)
                  .multiply(BigDecimal.valueOf(2 * age - 1))
                  .divide(BigDecimal.valueOf(6));
          return squares.add(h).multiply(new BigDecimal(noise));
        });
  }

  /**
   * A random system whose noise has one direction, so that the error is the sum of {@code |G^j
   * v|^2}.
   */
  private Definition matrixSystem(int size) {
    double[][] dynamics = new double[size][];
    Arrays.setAll(dynamics, row -> random.doubles(size, -0.8, 0.8).toArray());
    double[] direction = random.ints(size, 1, 9).asDoubleStream().toArray();
    double[][] noise =
        Arrays.stream(direction)
            .mapToObj(a -> Arrays.stream(direction).map(b -> a * b).toArray())
            .toArray(double[][]::new);
    List<BigDecimal> errors = new ArrayList<>(List.of(ZERO));
    BigDecimal[] spread =
        Arrays.stream(direction).mapToObj(BigDecimal::new).toArray(BigDecimal[]::new);
    return new Definition(
        lti(Arrays.deepToString(dynamics), Arrays.deepToString(noise)),
        age -> {
          while (errors.size() <= age) {
            BigDecimal[] last = spread.clone();
            errors.add(
                Arrays.stream(last)
                    .map(x -> x.pow(2))
                    .reduce(errors.get(errors.size() - 1), (a, b) -> a.add(b, DIGITS)));
            Arrays.setAll(
                spread,
                row ->
                    IntStream.range(0, size)
                        .mapToObj(j -> last[j].multiply(new BigDecimal(dynamics[row][j])))
                        .reduce(ZERO, (a, b) -> a.add(b, DIGITS)));
          }
          return errors.get((int) age);
        });
  }

  static String lti(Object dynamics, Object noise) {
    return "{\"lti\": {\"G\": " + dynamics + ", \"noise\": " + noise + "}}";
  }

  private static BigDecimal ln(long age) {
    return Definition.ln(BigDecimal.valueOf(age));
  }
}
