package io.freshet.core.cost;

import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * Computes a cost and its index straight from the paper's definitions, with enough decimal digits
 * to survive cancellation. The series are summed term by term unless a subclass has a formula.
 */
class ExactCostDefinition {
  static final MathContext DIGITS = new MathContext(90);

  final String text;
  private final LongFunction<BigDecimal> cost;

  ExactCostDefinition(String text, LongFunction<BigDecimal> cost) {
    this.text = text;
    this.cost = cost;
  }

  BigDecimal at(long age) {
    return cost.apply(age);
  }

  /** {@code f(1) + ... + f(age)}. */
  BigDecimal total(long age) {
    return LongStream.rangeClosed(1, age)
        .mapToObj(this::at)
        .reduce(ZERO, (a, b) -> a.add(b, DIGITS));
  }

  /** The sum of {@code f(age + k) q^(k-1)} over {@code k >= 1}. */
  BigDecimal ahead(long age, BigDecimal q) {
    BigDecimal sum = ZERO;
    BigDecimal discount = ONE;
    for (long k = 1; discount.signum() > 0; k++) {
      BigDecimal term = at(age + k).multiply(discount, DIGITS);
      sum = sum.add(term, DIGITS);
      if (k > 40 && term.compareTo(sum.scaleByPowerOfTen(-22)) <= 0) {
        break;
      }
      discount = discount.multiply(q, DIGITS);
    }
    return sum;
  }

  final BigDecimal index(long age, double chance) {
    BigDecimal p = new BigDecimal(chance);
    return p.pow(2)
        .multiply(BigDecimal.valueOf(age))
        .multiply(ahead(age, ONE.subtract(p)))
        .subtract(p.multiply(total(age)), DIGITS);
  }

  /** A cost that is a polynomial of the age: both series follow from its forward differences. */
  static ExactCostDefinition polynomial(String text, int degree, LongFunction<BigDecimal> cost) {
    return new ExactCostDefinition(text, cost) {
      @Override
      BigDecimal total(long age) {
        BigDecimal sum = ZERO;
        BigDecimal choices = ONE;
        for (int order = 0; order <= degree; order++) {
          choices =
              choices
                  .multiply(BigDecimal.valueOf(age - order))
                  .divide(BigDecimal.valueOf(order + 1));
          sum = sum.add(difference(order, 1).multiply(choices));
        }
        return sum;
      }

      @Override
      BigDecimal ahead(long age, BigDecimal q) {
        BigDecimal sum = ZERO;
        for (int order = 0; order <= degree; order++) {
          sum =
              sum.add(
                  difference(order, age + 1)
                      .multiply(q.pow(order))
                      .divide(ONE.subtract(q).pow(order + 1), DIGITS));
        }
        return sum;
      }

      private BigDecimal difference(int order, long age) {
        BigDecimal[] row =
            LongStream.rangeClosed(age, age + order).mapToObj(this::at).toArray(BigDecimal[]::new);
        for (int left = order; left > 0; left--) {
          for (int i = 0; i < left; i++) {
            row[i] = row[i + 1].subtract(row[i]);
          }
        }
        return row[0];
      }
    };
  }

  /** {@code level + scale * ratio^age}: both series are geometric. */
  static ExactCostDefinition geometric(
      String text, BigDecimal level, BigDecimal scale, BigDecimal ratio) {
    return new ExactCostDefinition(
        text, age -> level.add(scale.multiply(power(ratio, age)), DIGITS)) {
      @Override
      BigDecimal total(long age) {
        return level
            .multiply(BigDecimal.valueOf(age))
            .add(
                scale
                    .multiply(power(ratio, age + 1).subtract(ratio, DIGITS))
                    .divide(ratio.subtract(ONE), DIGITS),
                DIGITS);
      }

      @Override
      BigDecimal ahead(long age, BigDecimal q) {
        return level
            .divide(ONE.subtract(q), DIGITS)
            .add(
                scale
                    .multiply(power(ratio, age + 1))
                    .divide(ONE.subtract(q.multiply(ratio)), DIGITS),
                DIGITS);
      }
    };
  }

  /** A cost that is constant after its listed values. */
  static ExactCostDefinition table(String text, double... values) {
    return new ExactCostDefinition(
        text, age -> new BigDecimal(values[(int) Math.min(age, values.length) - 1])) {
      @Override
      BigDecimal total(long age) {
        long listed = Math.min(age, values.length);
        return super.total(listed).add(at(age).multiply(BigDecimal.valueOf(age - listed)));
      }

      @Override
      BigDecimal ahead(long age, BigDecimal q) {
        BigDecimal sum = at(values.length).divide(ONE.subtract(q), DIGITS);
        for (long later = values.length; later > age; later--) {
          sum = at(later).add(q.multiply(sum), DIGITS);
        }
        return sum;
      }
    };
  }

  static BigDecimal power(BigDecimal base, long exponent) {
    return base.pow(Math.toIntExact(exponent), DIGITS);
  }

  static BigDecimal exp(BigDecimal x) {
    MathContext digits = new MathContext(40);
    BigDecimal small = x.divide(BigDecimal.valueOf(4096), digits);
    BigDecimal sum = ONE;
    for (int n = 12; n > 0; n--) {
      sum = ONE.add(sum.multiply(small).divide(BigDecimal.valueOf(n), digits), digits);
    }
    return sum.pow(4096, digits);
  }

  /** One step of Newton's method doubles the correct digits of the double logarithm. */
  static BigDecimal ln(BigDecimal x) {
    BigDecimal guess = new BigDecimal(Math.log(x.doubleValue()));
    return guess.add(x.multiply(exp(guess.negate())).subtract(ONE), new MathContext(40));
  }

  @Override
  public final String toString() {
    return text;
  }
}
