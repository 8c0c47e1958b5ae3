package io.freshet.core.cost.piecewise;

import static io.freshet.core.cost.piecewise.PiecewiseCurve.LAST_AGE;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.cost.expression.Expression;
import io.freshet.core.number.NumberWithError;
import io.freshet.core.number.WideNumber;
import io.freshet.core.text.BadInputException;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** A cost expression with no closed form, such as {@code min(x, 100)}, evaluated numerically. */
public final class PiecewiseCost extends UnweightedCost {
  /** Indices are rounded to this many digits, so that a constant index never seems to fall. */
  private static final int INDEX_DIGITS = 11;

  private final String asFactor;
  private final PiecewiseCurve pieces;
  private final double growth;
  private final double limit;

  // Built on first use. A race between threads is harmless, as all build the same sums.
  private volatile @Nullable SoftReference<PiecewiseCostSums> panels;

  /** Refuses a negative or decreasing expression. Only the error message uses {@code weight}. */
  public PiecewiseCost(String text, Expression expression, double weight) {
    super(text);
    asFactor = expression.asFactor();
    pieces = PiecewiseCurve.of(expression);
    pieces.checkIsCost(weight);
    if (pieces.valueAt(LAST_AGE).log2() > 1e150) {
      throw new BadInputException(
          "it grows too fast to compute with; cap it, as in min(..., 1e100)");
    }
    double rate = rateAt(LAST_AGE);
    growth =
        !(rate > 1e-7)
            ? 1
            : rate > 1.01 * rateAt(LAST_AGE >> 8) ? Double.POSITIVE_INFINITY : Math.exp(rate);
    limit = growth > 1 ? Double.POSITIVE_INFINITY : findLimit();
  }

  /** The rate of exponential growth of the last piece between {@code age / 2} and {@code age}. */
  private double rateAt(long age) {
    SmoothCurve last = pieces.curveAt(LAST_AGE);
    NumberWithError end = last.at((double) age).now();
    NumberWithError middle = last.at(age / 2.0).now();
    return middle.isZero() ? 0 : Math.log(2) * (end.log2() - middle.log2()) / (age / 2.0);
  }

  /** Estimates the limit from the last piece, at the greatest age where its value is accurate. */
  private double findLimit() {
    SmoothCurve last = pieces.curveAt(LAST_AGE);
    if (last instanceof SmoothCurve.Line line) {
      return line.isConstant() ? line.offset().toDouble() : Double.POSITIVE_INFINITY;
    }
    for (double age = (double) LAST_AGE; age > 64; age /= 2) {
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

  /** Where the cost overflows, the index is approximated as growing like age * f(age). */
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
    int decimals = INDEX_DIGITS - 1 - (int) Math.floor(Math.log10(plain));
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
