package io.freshet.core.cost.piecewise;

import io.freshet.core.cost.CostShape;
import io.freshet.core.cost.expression.Expression;
import io.freshet.core.number.NumberWithError;
import io.freshet.core.number.WideNumber;
import io.freshet.core.text.BadInputException;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** Any other expression that is never negative and never falls, such as {@code min(x, 100)}. */
public final class PiecewiseCost extends CostShape {
  /**
   * An index is rounded to so many digits, so that rounding cannot make it fall where it levels
   * off.
   */
  private static final int DIGITS = 11;

  private final String asFactor;
  private final PiecewiseCurve pieces;
  private final double growth;
  private final double limit;

  // Built on first use. Threads may race to build them, and each gets the same.
  private volatile @Nullable SoftReference<PiecewiseCostSums> panels;

  /** Refuses an expression that is no cost. The {@code weight} is for the figures in a refusal. */
  public PiecewiseCost(String text, Expression expression, double weight) {
    super(text);
    asFactor = expression.asFactor();
    pieces = PiecewiseCurve.of(expression);
    pieces.checkIsCost(weight);
    if (pieces.valueAt(PiecewiseCurve.LAST_AGE).log2() > 1e150) {
      throw new BadInputException(
          "it grows too fast to compute with; cap it, as in min(..., 1e100)");
    }
    double rate = rateAt(PiecewiseCurve.LAST_AGE);
    growth =
        !(rate > 1e-7)
            ? 1
            : rate > 1.01 * rateAt(PiecewiseCurve.LAST_AGE >> 8)
                ? Double.POSITIVE_INFINITY
                : Math.exp(rate);
    limit = growth > 1 ? Double.POSITIVE_INFINITY : findLimit();
  }

  /** The rate of exponential growth, over the second half of the ages until this. */
  private double rateAt(long age) {
    SmoothCurve last = pieces.curveAt(PiecewiseCurve.LAST_AGE);
    NumberWithError end = last.at((double) age).now();
    NumberWithError middle = last.at(age / 2.0).now();
    return middle.isZero() ? 0 : Math.log(2) * (end.log2() - middle.log2()) / (age / 2.0);
  }

  /** Judges by the last piece, at the greatest ages at which its value has digits enough. */
  private double findLimit() {
    SmoothCurve last = pieces.curveAt(PiecewiseCurve.LAST_AGE);
    if (last instanceof SmoothCurve.Line line) {
      return line.isConstant() ? line.offset().toDouble() : Double.POSITIVE_INFINITY;
    }
    for (double age = (double) PiecewiseCurve.LAST_AGE; age > 64; age /= 2) {
      NumberWithError value = last.at(age).now();
      if (!value.isZero() && value.error() < 1e-9) {
        return value.minus(last.at(age / 16).now()).isWithin(1e-6, value)
            ? value.toDouble()
            : Double.POSITIVE_INFINITY;
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public double value(long age) {
    return Math.min(limit, Math.max(0, pieces.valueAt(age).toDouble()));
  }

  @Override
  public WideNumber wideValue(long age) {
    return pieces.valueAt(age).toWide();
  }

  @Override
  public double total(long age) {
    PiecewiseCostSums sums = panels();
    return age > sums.lastAge() ? Double.POSITIVE_INFINITY : sums.total(age).toDouble();
  }

  @Override
  public double index(long age, double p) {
    return wideIndex(age, p).toDouble();
  }

  /**
   * Once the cost overflows only the order matters, and the index grows about as {@code age *
   * f(age)}.
   */
  @Override
  public WideNumber wideIndex(long age, double p) {
    PiecewiseCostSums sums = panels();
    long known = Math.min(age, sums.lastAge());
    NumberWithError index = sums.indexOverP(known, p).times(p);
    if (age > known) {
      return index
          .times(pieces.valueAt(age + 1).over(pieces.valueAt(known + 1)))
          .times((double) age / known)
          .toWide();
    }
    double plain = index.toDouble();
    if (plain < 1e-250 || plain > 1e250) {
      return index.toWide();
    }
    int decimals = DIGITS - 1 - (int) Math.floor(Math.log10(plain));
    double unit = Math.pow(10, Math.abs(decimals));
    return WideNumber.of(
        decimals >= 0 ? Math.rint(plain * unit) / unit : Math.rint(plain / unit) * unit);
  }

  @Override
  public double growth() {
    return growth;
  }

  @Override
  public double limit() {
    return limit;
  }

  @Override
  public String asFactor() {
    return asFactor;
  }

  private PiecewiseCostSums panels() {
    SoftReference<PiecewiseCostSums> held = panels;
    PiecewiseCostSums built = held == null ? null : held.get();
    if (built == null) {
      built = new PiecewiseCostSums(pieces);
      panels = new SoftReference<>(built);
    }
    return built;
  }
}
