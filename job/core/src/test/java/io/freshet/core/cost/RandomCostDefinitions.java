package io.freshet.core.cost;

import static io.freshet.core.cost.ExactCostDefinition.DIGITS;
import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Generates costs of every family with random parameters, each with its exact definition. */
final class RandomCostDefinitions {
  private static final BigDecimal HALF = new BigDecimal("0.5");

  private final SplittableRandom random;

  RandomCostDefinitions(long seed) {
    this.random = new SplittableRandom(seed);
  }

  /** Draws a number from a log-uniform distribution. */
  double between(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  long age(double most) {
    return (long) between(1, most);
  }

  /** Draws a delivery probability that meets the bounded-cost condition with some margin. */
  double p(Cost cost, double least) {
    double limit = cost.shape().leastP();
    return random.nextInt(5) == 0
        ? 1
        : limit + (1 - limit) * between(Math.max(least, limit == 0 ? 0 : 1e-5), 1);
  }

  ExactCostDefinition any() {
    return random.nextBoolean() ? withClosedSeries() : withPlainSeries();
  }

  /** Costs whose series have closed forms, so that any age and any {@code p} can be checked. */
  ExactCostDefinition withClosedSeries() {
    return switch (random.nextInt(8)) {
      case 0, 1 ->
          wholePower(random.nextBoolean() ? random.nextInt(1, 10) : random.nextInt(10, 60));
      case 2 -> {
        double base = 1 + between(1e-9, 20);
        yield ExactCostDefinition.geometric(base + "^x", ZERO, ONE, new BigDecimal(base));
      }
      case 3 -> {
        double rate = between(1e-9, 3);
        yield ExactCostDefinition.geometric(
            "exp(" + rate + "x)", ZERO, ONE, ExactCostDefinition.exp(new BigDecimal(rate)));
      }
      case 4 -> random.nextBoolean() ? table() : step();
      case 5 -> totalVariation(flip(1e-9));
      case 6 -> scalarSystem(1 + (random.nextBoolean() ? between(1e-5, 2) : -between(1e-5, 1.9)));
      default -> vehicle(between(1e-3, 1e3));
    };
  }

  /** Costs whose series must be summed term by term. */
  ExactCostDefinition withPlainSeries() {
    double weight = between(1e-3, 1e3);
    return switch (random.nextInt(5)) {
      case 0 -> {
        double degree = between(1e-3, 12);
        yield new ExactCostDefinition(
            weight + "x^" + degree,
            age ->
                ExactCostDefinition.exp(ln(age).multiply(new BigDecimal(degree)))
                    .multiply(new BigDecimal(weight)));
      }
      case 1 ->
          new ExactCostDefinition(
              weight + "log(x)", age -> ln(age).multiply(new BigDecimal(weight)));
      case 2 -> entropy(flip(1e-7));
      case 3 -> matrixSystem(random.nextInt(2, 4));
      default -> {
        List<ExactCostDefinition> parts =
            List.of(
                wholePower(random.nextInt(1, 6)),
                step(),
                ExactCostDefinition.geometric("1.01^x", ZERO, ONE, new BigDecimal("1.01")));
        yield new ExactCostDefinition(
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

  private ExactCostDefinition wholePower(int degree) {
    double weight = between(1e-6, 1e6);
    return ExactCostDefinition.polynomial(
        weight + "x^" + degree,
        degree,
        age -> BigDecimal.valueOf(age).pow(degree).multiply(new BigDecimal(weight)));
  }

  private ExactCostDefinition table() {
    double[] values = new double[random.nextInt(1, 12)];
    for (int i = 0; i < values.length; i++) {
      values[i] = (i == 0 ? 0 : values[i - 1]) + (random.nextBoolean() ? 0 : between(1e-3, 1e3));
    }
    return ExactCostDefinition.table("{\"table\": " + Arrays.toString(values) + "}", values);
  }

  private ExactCostDefinition step() {
    double[] values = new double[random.nextInt(1, 30)];
    values[values.length - 1] = between(1e-3, 1e3);
    return ExactCostDefinition.table(
        values[values.length - 1] + "step(" + values.length + ")", values);
  }

  private static ExactCostDefinition totalVariation(double flip) {
    return ExactCostDefinition.geometric(
        markov(flip, "tv"), HALF, HALF.negate(), memory(flip).pow(2));
  }

  private static ExactCostDefinition entropy(double flip) {
    return new ExactCostDefinition(
        markov(flip, "kl"),
        age -> {
          BigDecimal same =
              ONE.add(ExactCostDefinition.power(memory(flip), age)).multiply(HALF, DIGITS);
          BigDecimal other = ONE.subtract(same);
          return same.multiply(ExactCostDefinition.ln(same))
              .add(other.multiply(ExactCostDefinition.ln(other)))
              .negate(DIGITS);
        });
  }

  private static BigDecimal memory(double flip) {
    return ONE.subtract(new BigDecimal(2 * flip));
  }

  private static String markov(double flip, String error) {
    return "{\"markov\": {\"q\": " + flip + ", \"error\": \"" + error + "\"}}";
  }

  private ExactCostDefinition scalarSystem(double gain) {
    double noise = between(1e-3, 1e3);
    BigDecimal ratio = new BigDecimal(gain).pow(2);
    BigDecimal level = new BigDecimal(noise).divide(ONE.subtract(ratio), DIGITS);
    return ExactCostDefinition.geometric(lti(gain, noise), level, level.negate(), ratio);
  }

  /** Noise on the speed alone: the error is the sum of {@code j^2 + 1} over {@code j < age}. */
  private static ExactCostDefinition vehicle(double noise) {
    return ExactCostDefinition.polynomial(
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
  private ExactCostDefinition matrixSystem(int size) {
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
    return new ExactCostDefinition(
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
    return ExactCostDefinition.ln(BigDecimal.valueOf(age));
  }
}
