package io.freshet.core.cost.piecewise;

import static io.freshet.core.cost.piecewise.SmoothCurve.constant;
import static io.freshet.core.number.NumberWithError.ONE;
import static io.freshet.core.number.NumberWithError.ZERO;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.cost.expression.Expression;
import io.freshet.core.number.NumberWithError;
import io.freshet.core.text.BadInputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** A function of the age that is made of one {@link SmoothCurve} for each range of ages. */
final class PiecewiseCurve {
  static final long LAST_AGE = 1L << 53;

  private static final int MAX_PIECES = 256;

  private final NavigableMap<Long, SmoothCurve> curves = new TreeMap<>();

  static PiecewiseCurve of(Expression e) {
    return switch (e.kind()) {
      case NUMBER -> new PiecewiseCurve().from(1, constant(NumberWithError.of(e.number())));
      case AGE -> new PiecewiseCurve().from(1, new SmoothCurve.Line(ZERO, ONE));
      case STEP ->
          new PiecewiseCurve()
              .from(1, constant(ZERO))
              .from(Math.max(1, (long) e.number()), constant(ONE));
      case PLUS -> of(e.first()).combine(of(e.second()), SmoothCurve::plus);
      case NEGATE -> of(e.first()).map(SmoothCurve::negate);
      case TIMES -> of(e.first()).combine(of(e.second()), SmoothCurve::times);
      case OVER -> of(e.first()).combine(of(e.second()), SmoothCurve::dividedBy);
      case POWER -> of(e.first()).combine(of(e.second()), SmoothCurve::pow);
      case LOG -> of(e.first()).map(SmoothCurve::log);
      case MIN, MAX ->
          e.operands().stream()
              .map(PiecewiseCurve::of)
              .reduce((a, b) -> a.maxOrMin(b, e.kind() == Expression.Kind.MAX))
              .orElseThrow();
    };
  }

  /** The first age of each piece. */
  NavigableSet<Long> starts() {
    return curves.navigableKeySet();
  }

  /** The last age of the piece that contains {@code age}. */
  long endOf(long age) {
    Long next = curves.higherKey(age);
    return next == null ? LAST_AGE : next - 1;
  }

  SmoothCurve curveAt(long age) {
    return curves.floorEntry(Math.max(1, age)).getValue();
  }

  NumberWithError valueAt(long age) {
    return curveAt(age).at((double) age).now();
  }

  /** Returns {@code f(age + 1) - f(age)}, even where the two ages lie in different pieces. */
  NumberWithError riseAt(long age) {
    return curves.containsKey(age + 1)
        ? valueAt(age + 1).minus(valueAt(age))
        : curveAt(age).at((double) age).rise();
  }

  /** Refuses a function that is undefined, negative or falling at some age, and names that age. */
  void checkIsCost(double weight) {
    for (long start : starts()) {
      SmoothCurve curve = curveAt(start);
      long end = endOf(start);
      ToDoubleFunction<Interval> possibleFall =
          ages -> {
            SmoothCurve.Bounds bounds = curve.over(new Interval(ages.low(), ages.high() + 1));
            return Double.isNaN(bounds.value().low()) ? Double.NaN : -bounds.slope().low();
          };
      long age =
          isInvalidAt(start)
              ? start
              : FirstAgeSearch.first(start, end - 1, this::isInvalidAt, possibleFall);
      age = age == FirstAgeSearch.NONE && isInvalidAt(end) ? end : age;
      if (age != FirstAgeSearch.NONE) {
        throw new BadInputException(describeFault(age, weight));
      }
    }
  }

  private boolean isInvalidAt(long age) {
    NumberWithError value = valueAt(age);
    NumberWithError rise = riseAt(age);
    return !value.isDefined()
        || !rise.isDefined()
        || rise.isNegative()
        || (age == 1 && value.isNegative());
  }

  private String describeFault(long age, double weight) {
    NumberWithError now = valueAt(age).times(weight);
    NumberWithError next = valueAt(age + 1).times(weight);
    if (now.isNegative()) {
      return "it is negative at age %d (%s), and a cost must never be negative or decrease; put it in max(0, ...)"
          .formatted(age, figure(now));
    }
    if (!now.isDefined() || !next.isDefined() || !riseAt(age).isDefined()) {
      return "it has no value at age %d, where it divides by zero, takes the root or logarithm of too small a number, or grows too fast to compute with"
          .formatted(now.isDefined() ? age + 1 : age);
    }
    return "it decreases with age: it is %s at age %d and falls by %s to age %d. A cost must never decrease"
        .formatted(figure(now), age, figure(riseAt(age).times(-weight)), age + 1);
  }

  private static String figure(NumberWithError value) {
    double plain = value.toDouble();
    return Double.isFinite(plain) && (plain != 0 || value.isZero())
        ? UnweightedCost.format(new BigDecimal(plain, new MathContext(6)).doubleValue())
        : String.format(Locale.ROOT, "%s2^%.0f", value.isNegative() ? "-" : "", value.log2());
  }

  private PiecewiseCurve from(long age, SmoothCurve curve) {
    if (curves.isEmpty() || !curves.lastEntry().getValue().equals(curve)) {
      curves.put(age, curve);
    }
    if (curves.size() > MAX_PIECES) {
      throw new BadInputException("it has more than " + MAX_PIECES + " pieces; use {table: [...]}");
    }
    return this;
  }

  private PiecewiseCurve map(UnaryOperator<SmoothCurve> operation) {
    curves.replaceAll((age, curve) -> operation.apply(curve));
    return this;
  }

  private PiecewiseCurve combine(PiecewiseCurve other, BinaryOperator<SmoothCurve> operation) {
    PiecewiseCurve both = new PiecewiseCurve();
    mergedStarts(other)
        .forEach(age -> both.from(age, operation.apply(curveAt(age), other.curveAt(age))));
    return both;
  }

  /** Returns the pointwise maximum of the two curves if {@code greater}, and else the minimum. */
  private PiecewiseCurve maxOrMin(PiecewiseCurve other, boolean greater) {
    PiecewiseCurve chosen = new PiecewiseCurve();
    for (long start : mergedStarts(other)) {
      long end = Math.min(endOf(start), other.endOf(start));
      SmoothCurve leader = curveAt(start);
      SmoothCurve rival = other.curveAt(start);
      for (long age = start; age <= end; ) {
        SmoothCurve lead = greater ? leader.plus(rival.negate()) : rival.plus(leader.negate());
        long passed = firstNegative(lead, age, end);
        if (passed > age) {
          chosen.from(age, leader);
        }
        if (passed != FirstAgeSearch.NONE && !lead.at((double) passed).now().isDefined()) {
          chosen.from(passed, constant(NumberWithError.UNDEFINED));
          break;
        }
        SmoothCurve former = leader;
        leader = rival;
        rival = former;
        age = passed;
      }
    }
    return chosen;
  }

  /** The first age in the range at which the curve is negative or undefined. */
  private static long firstNegative(SmoothCurve curve, long from, long to) {
    return FirstAgeSearch.first(
        from,
        to,
        age -> !(curve.at((double) age).now().mantissa() >= 0),
        ages -> -curve.over(ages).value().low());
  }

  private SortedSet<Long> mergedStarts(PiecewiseCurve other) {
    SortedSet<Long> all = new TreeSet<>(starts());
    all.addAll(other.starts());
    return all;
  }
}
