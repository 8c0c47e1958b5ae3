package io.freshet.core.cost.piecewise;

import static io.freshet.core.number.NumberWithError.ONE;
import static io.freshet.core.number.NumberWithError.ZERO;

import io.freshet.core.number.NumberWithError;
import java.util.ArrayList;
import java.util.List;

/** A smooth function of the age: an expression without {@code min}, {@code max} or {@code step}. */
sealed interface SmoothCurve {
  /**
   * The curve's values at one age and at the next.
   *
   * @param rise {@code next - now}, derived from the operands' own rises to avoid cancellation
   */
  record Values(NumberWithError now, NumberWithError next, NumberWithError rise) {}

  /** Bounds on the value and on the derivative over a range of ages. */
  record Bounds(Interval value, Interval slope) {}

  Values at(double age);

  Bounds over(Interval ages);

  static Line constant(NumberWithError value) {
    return new Line(value, ZERO);
  }

  /**
   * Adds two curves. The linear part is kept first, so that exp(u) - 1 and log(1 + u) can be
   * recognised and computed without cancellation.
   */
  default SmoothCurve plus(SmoothCurve other) {
    Line a = linePart();
    Line b = other.linePart();
    Line line = new Line(a.offset.plus(b.offset), a.slope.plus(b.slope));
    List<SmoothCurve> terms = new ArrayList<>();
    for (SmoothCurve term : List.of(curvedPart(), other.curvedPart())) {
      Times scaled = term instanceof Times product ? product : new Times(constant(ONE), term);
      if (scaled.left instanceof Line factor
          && factor.isConstant()
          && scaled.right instanceof Exp exp
          && !exp.minusOne
          && factor.offset.plus(line.offset).isZero()) {
        terms.add(factor.times(new Exp(exp.exponent, true)));
        line = new Line(ZERO, line.slope);
      } else if (!term.isZero()) {
        terms.add(term);
      }
    }
    SmoothCurve curved = terms.stream().reduce(Plus::new).orElse(constant(ZERO));
    return curved.isZero() ? line : ((SmoothCurve) line).isZero() ? curved : new Plus(line, curved);
  }

  private Line linePart() {
    SmoothCurve first = this instanceof Plus sum ? sum.left : this;
    return first instanceof Line line ? line : constant(ZERO);
  }

  private SmoothCurve curvedPart() {
    return this instanceof Line
        ? constant(ZERO)
        : this instanceof Plus sum && sum.left instanceof Line ? sum.right : this;
  }

  default SmoothCurve negate() {
    return constant(NumberWithError.of(-1)).times(this);
  }

  default SmoothCurve times(SmoothCurve other) {
    if (this instanceof Line a && other instanceof Line b && (a.isConstant() || b.isConstant())) {
      return new Line(
          a.offset.times(b.offset), a.slope.times(b.offset).plus(b.slope.times(a.offset)));
    }
    // Zero times an undefined value is zero, as step(10) * sqrt(x - 10) needs before age 10.
    return isZero() ? this : other.isZero() ? other : new Times(this, other);
  }

  default SmoothCurve dividedBy(SmoothCurve other) {
    if (this instanceof Line a && other instanceof Line b) {
      return b.isConstant()
          ? new Line(a.offset.over(b.offset), a.slope.over(b.offset))
          : new Ratio(a, b, a.slope.times(b.offset).minus(a.offset.times(b.slope)));
    }
    return times(new Power(other, -1));
  }

  default SmoothCurve log() {
    if (this instanceof Line line && line.isConstant()) {
      return constant(line.offset.log());
    }
    return linePart().offset.toDouble() == 1
        ? new Log(plus(constant(NumberWithError.of(-1))), true)
        : new Log(this, false);
  }

  default SmoothCurve pow(SmoothCurve exponent) {
    if (exponent instanceof Line power && power.isConstant()) {
      return this instanceof Line base && base.isConstant()
          ? constant(base.offset.pow(power.offset.toDouble()))
          : new Power(this, power.offset.toDouble());
    }
    return isZero() ? this : new Exp(exponent.times(log()), false);
  }

  private boolean isZero() {
    return this instanceof Line line && line.isConstant() && line.offset.isZero();
  }

  /** {@code offset + slope * age}. */
  record Line(NumberWithError offset, NumberWithError slope) implements SmoothCurve {
    boolean isConstant() {
      return slope.isZero();
    }

    @Override
    public Values at(double age) {
      return isConstant()
          ? new Values(offset, offset, slope)
          : new Values(offset.plus(slope.times(age)), offset.plus(slope.times(age + 1)), slope);
    }

    @Override
    public Bounds over(Interval ages) {
      Interval rate = Interval.of(slope.toDouble());
      return new Bounds(ages.times(rate).plus(Interval.of(offset.toDouble())), rate);
    }
  }

  /** A quotient of lines, such as {@code x/(x + 10)}, whose rise stays accurate at great ages. */
  record Ratio(Line numerator, Line denominator, NumberWithError determinant)
      implements SmoothCurve {
    @Override
    public Values at(double age) {
      Values a = numerator.at(age);
      Values b = denominator.at(age);
      return new Values(
          a.now.over(b.now), a.next.over(b.next), determinant.over(b.now.times(b.next)));
    }

    @Override
    public Bounds over(Interval ages) {
      Interval divisor = denominator.over(ages).value;
      if (divisor.low() <= 0 && divisor.high() >= 0) {
        return new Bounds(Interval.ANY, Interval.ANY);
      }
      return new Bounds(
          Interval.between(at(ages.low()).now.toDouble(), at(ages.high()).now.toDouble()),
          divisor.pow(-2).times(Interval.of(determinant.toDouble())));
    }
  }

  record Plus(SmoothCurve left, SmoothCurve right) implements SmoothCurve {
    @Override
    public Values at(double age) {
      Values a = left.at(age);
      Values b = right.at(age);
      return new Values(a.now.plus(b.now), a.next.plus(b.next), a.rise.plus(b.rise));
    }

    @Override
    public Bounds over(Interval ages) {
      Bounds a = left.over(ages);
      Bounds b = right.over(ages);
      return new Bounds(a.value.plus(b.value), a.slope.plus(b.slope));
    }
  }

  record Times(SmoothCurve left, SmoothCurve right) implements SmoothCurve {
    @Override
    public Values at(double age) {
      Values a = left.at(age);
      Values b = right.at(age);
      return new Values(
          a.now.times(b.now), a.next.times(b.next), a.rise.times(b.next).plus(a.now.times(b.rise)));
    }

    @Override
    public Bounds over(Interval ages) {
      Bounds a = left.over(ages);
      Bounds b = right.over(ages);
      return new Bounds(
          a.value.times(b.value), a.slope.times(b.value).plus(a.value.times(b.slope)));
    }
  }

  record Power(SmoothCurve base, double power) implements SmoothCurve {
    @Override
    public Values at(double age) {
      Values a = base.at(age);
      NumberWithError now = a.now.pow(power);
      NumberWithError next = a.next.pow(power);
      boolean close = !a.now.isZero() && a.rise.isWithin(0.1 / Math.max(1, Math.abs(power)), a.now);
      return new Values(
          now,
          next,
          close ? now.times(a.rise.over(a.now).log1p().times(power).expm1()) : next.minus(now));
    }

    @Override
    public Bounds over(Interval ages) {
      Bounds a = base.over(ages);
      return new Bounds(
          a.value.pow(power), a.value.pow(power - 1).times(Interval.of(power)).times(a.slope));
    }
  }

  /** {@code exp(exponent)}, or {@code exp(exponent) - 1} if {@code minusOne} is set. */
  record Exp(SmoothCurve exponent, boolean minusOne) implements SmoothCurve {
    @Override
    public Values at(double age) {
      Values a = exponent.at(age);
      NumberWithError now = a.now.exp();
      NumberWithError rise = now.times(a.rise.expm1());
      return minusOne
          ? new Values(a.now.expm1(), a.next.expm1(), rise)
          : new Values(now, a.next.exp(), rise);
    }

    @Override
    public Bounds over(Interval ages) {
      Bounds a = exponent.over(ages);
      return new Bounds(
          a.value.exp().plus(Interval.of(minusOne ? -1 : 0)), a.value.exp().times(a.slope));
    }
  }

  /** {@code log(argument)}, or {@code log(1 + argument)} if {@code ofOnePlus} is set. */
  record Log(SmoothCurve argument, boolean ofOnePlus) implements SmoothCurve {
    @Override
    public Values at(double age) {
      Values a = argument.at(age);
      NumberWithError whole = ofOnePlus ? ONE.plus(a.now) : a.now;
      NumberWithError now = ofOnePlus ? a.now.log1p() : a.now.log();
      NumberWithError next = ofOnePlus ? a.next.log1p() : a.next.log();
      return new Values(
          now, next, a.rise.isWithin(0.1, whole) ? a.rise.over(whole).log1p() : next.minus(now));
    }

    @Override
    public Bounds over(Interval ages) {
      Bounds a = argument.over(ages);
      Interval whole = a.value.plus(Interval.of(ofOnePlus ? 1 : 0));
      return new Bounds(whole.log(), whole.pow(-1).times(a.slope));
    }
  }
}
