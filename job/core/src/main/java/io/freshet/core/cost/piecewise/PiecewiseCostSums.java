package io.freshet.core.cost.piecewise;

import static io.freshet.core.number.NumberWithError.ZERO;

import io.freshet.core.cost.piecewise.SmoothCurve.Line;
import io.freshet.core.number.GramQuadrature;
import io.freshet.core.number.NumberWithError;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The running sums that the index of a {@link PiecewiseCost} needs. The ages are cut into panels,
 * each short enough for {@link GramQuadrature} to be accurate, and the sums before each panel are
 * stored. A sum up to any age then takes one binary search and one quadrature. The panels end where
 * the cost overflows a double.
 */
final class PiecewiseCostSums {
  private static final double TOLERANCE = 1e-12;
  private static final double NEGLIGIBLE = 1e-14;
  private static final double OVERFLOW_LOG2 = 1030;
  private static final double UNDERFLOW_LOG2 = -1150;

  /** The sums stop at this age, far beyond the greatest age plus any plausible retries. */
  private static final long END = 1L << 58;

  /** Age ranges are split at most this many times, as rounding can prevent convergence. */
  private static final int MAX_SPLITS = 40_000;

  /**
   * The ages {@code from} through {@code to}.
   *
   * @param curve the cost at {@code age - origin}; a line if it rises evenly or negligibly here
   * @param rise {@code f(to + 1) - f(from)}
   * @param reliable {@code R(from - 1)}, as {@code WhittleIndex} defines it
   * @param total {@code f(1) + ... + f(from - 1)}
   */
  private record Panel(
      long from,
      long to,
      SmoothCurve curve,
      long origin,
      NumberWithError rise,
      NumberWithError reliable,
      NumberWithError total) {
    NumberWithError riseAt(double age) {
      NumberWithError rise = curve.at(age - (double) origin).rise();
      return rise.mantissa() > 0 ? rise : ZERO;
    }

    NumberWithError reliableThrough(long age) {
      return reliable.plus(
          curve instanceof Line line
              ? line.slope().times((double) (age - from + 1)).times((double) (age + from) / 2)
              : GramQuadrature.sum(j -> riseAt(j).times(j), from, age));
    }

    NumberWithError totalThrough(long age) {
      return total.plus(
          curve instanceof Line line
              ? line.offset()
                  .plus(line.slope().times((double) (age - from) / 2))
                  .times((double) (age - from + 1))
              : GramQuadrature.sum(j -> curve.at(j).now(), from, age));
    }
  }

  private record CachedIndex(long age, double p, NumberWithError indexOverP) {}

  /** A cache, since sources that share a cost ask for the same ages. Races on it are harmless. */
  private final @Nullable CachedIndex[] cache;

  private final PiecewiseCurve pieces;
  private final List<Panel> panels = new ArrayList<>();
  private final long[] starts;
  private NumberWithError reliable = ZERO;
  private NumberWithError total = ZERO;
  private NumberWithError wholeRise = ZERO;
  private int splits;

  PiecewiseCostSums(PiecewiseCurve pieces) {
    this.pieces = pieces;
    long width = 4;
    for (long age = 1; age < END && !overflowsAt(age); age = lastAge() + 1) {
      long end = pieces.endOf(age) == PiecewiseCurve.LAST_AGE ? END : pieces.endOf(age);
      if (age == end || pieces.curveAt(age) instanceof Line) {
        addLinear(age, Math.max(age, end - 1), pieces.riseAt(age));
      } else {
        width = Math.min(2 * width, end - age);
        while (!addIfSmooth(age, age + width - 1)) {
          width /= 2;
        }
      }
    }
    boolean isLinear = panels.stream().allMatch(panel -> panel.curve instanceof Line);
    cache = new CachedIndex[isLinear ? 1 : 8192];
    starts = panels.stream().mapToLong(Panel::from).toArray();
  }

  private boolean overflowsAt(long age) {
    return age > 1 && !(pieces.valueAt(age).log2() < OVERFLOW_LOG2);
  }

  private boolean addIfSmooth(long from, long to) {
    SmoothCurve curve = pieces.curveAt(from);
    Panel trial = new Panel(from, to, curve, 0, ZERO, ZERO, ZERO);
    NumberWithError rise = GramQuadrature.sum(trial::riseAt, from, to);
    NumberWithError first = curve.at((double) from).now();
    NumberWithError last = curve.at((double) to).next();
    if (isNegligible(rise, to) && isNegligible(last.minus(first), to)) {
      addLinear(from, to, ZERO);
      return true;
    }
    long middle = from + (to - from) / 2;
    NumberWithError halves =
        GramQuadrature.sum(trial::riseAt, from, middle)
            .plus(GramQuadrature.sum(trial::riseAt, middle + 1, to));
    // The increments must also add up to f(to + 1) - f(from), or the quadrature missed a jump.
    boolean smooth =
        rise.withLikelyError().minus(halves.withLikelyError()).isWithin(TOLERANCE, halves)
            && first.plus(rise).minus(last).isWithin(100 * TOLERANCE, rise);
    if (smooth || to - from < 6 || ++splits > MAX_SPLITS) {
      add(new Panel(from, to, curve, 0, rise, reliable, total));
      return true;
    }
    return false;
  }

  private boolean isNegligible(NumberWithError rise, long age) {
    return rise.log2() < UNDERFLOW_LOG2 || rise.times((double) age).isWithin(NEGLIGIBLE, reliable);
  }

  private void addLinear(long from, long to, NumberWithError eachRise) {
    NumberWithError slope = eachRise.mantissa() > 0 ? eachRise : ZERO;
    Line line = new Line(pieces.valueAt(from), slope);
    add(new Panel(from, to, line, from, slope.times((double) (to - from + 1)), reliable, total));
  }

  private void add(Panel panel) {
    panels.add(panel);
    reliable = panel.reliableThrough(panel.to);
    total = panel.totalThrough(panel.to);
    wholeRise = wholeRise.plus(panel.rise);
  }

  /** The last age for which sums are stored. The cost may overflow a double after it. */
  long lastAge() {
    return panels.get(panels.size() - 1).to;
  }

  NumberWithError total(long age) {
    return panels.get(panelOf(age)).totalThrough(age);
  }

  /** Returns the Whittle index divided by p: {@code R + age * D} in {@code WhittleIndex}. */
  NumberWithError indexOverP(long age, double p) {
    int place = HashCommon.mix(Double.hashCode(p) + (int) age) & (cache.length - 1);
    CachedIndex known = cache[place];
    if (known == null || known.age != age || known.p != p) {
      known = new CachedIndex(age, p, computeIndexOverP(age, p));
      cache[place] = known;
    }
    return known.indexOverP;
  }

  private NumberWithError computeIndexOverP(long age, double p) {
    NumberWithError sum =
        panels.get(panelOf(age)).reliableThrough(age).over(NumberWithError.of((double) age));
    if (p < 1) {
      RetrySum retries = new RetrySum(age, Math.log1p(-p));
      boolean overflows = lastAge() < END - 1;
      for (Panel panel : panels.subList(panelOf(age), panels.size())) {
        long from = Math.max(age + 1, panel.from);
        if (!overflows && retries.weigh(wholeRise, (double) from).isWithin(NEGLIGIBLE, sum)) {
          break;
        }
        sum = from > panel.to || panel.rise.isZero() ? sum : retries.add(panel, from, sum);
      }
      sum = overflows ? retries.addPastPanels(sum) : sum;
    }
    return sum.times((double) age);
  }

  private int panelOf(long age) {
    int found = Arrays.binarySearch(starts, age);
    return found >= 0 ? found : -found - 2;
  }

  /** Sums the cost's rises after an age, each times the chance that all polls until then miss. */
  private final class RetrySum {
    /** One quadrature may span this multiple of the mean number of retries, and stay accurate. */
    private static final double STRIDE = 0.7;

    private static final double MAX_LEEWAY = 10;
    private static final int MAX_STRIDES_PAST_PANELS = 2000;

    private final long age;
    private final double logMiss;

    RetrySum(long age, double logMiss) {
      this.age = age;
      this.logMiss = logMiss;
    }

    NumberWithError weigh(NumberWithError rise, double at) {
      return rise.times(NumberWithError.of((at - (double) age) * logMiss).exp());
    }

    NumberWithError add(Panel panel, long first, NumberWithError before) {
      if (panel.curve instanceof Line line) {
        double series = Math.expm1((double) (panel.to - first + 1) * logMiss) / Math.expm1(logMiss);
        return before.plus(weigh(line.slope(), (double) first).times(series));
      }
      NumberWithError sum = before;
      // The error grows as the stride to the tenth power, so small terms allow longer strides.
      double leeway = 1;
      for (long from = first;
          from <= panel.to && !weigh(panel.rise, (double) from).isWithin(NEGLIGIBLE, sum); ) {
        long to = Math.min(panel.to, from + (long) Math.max(6, STRIDE * leeway / -logMiss) - 1);
        NumberWithError part = GramQuadrature.sum(j -> weigh(panel.riseAt(j), j), from, to);
        sum = sum.plus(part);
        leeway =
            part.isZero() ? 1 : Math.min(MAX_LEEWAY, Math.pow(part.over(sum).toDouble(), -0.1));
        from = to + 1;
      }
      return sum;
    }

    /** Adds the terms for ages at which the cost overflows, which can still be small. */
    NumberWithError addPastPanels(NumberWithError before) {
      DoubleFunction<NumberWithError> term = j -> weigh(pieces.curveAt((long) j).at(j).rise(), j);
      NumberWithError sum = before;
      long from = lastAge() + 1;
      long width = 4;
      for (int stride = 0; stride < MAX_STRIDES_PAST_PANELS && from < END; stride++) {
        long middle = from + width / 2;
        NumberWithError early = GramQuadrature.sum(term, from, middle - 1);
        NumberWithError late = GramQuadrature.sum(term, middle, from + width - 1);
        NumberWithError halves = early.plus(late);
        if (width > 6
            && !GramQuadrature.sum(term, from, from + width - 1)
                .minus(halves)
                .isWithin(100 * TOLERANCE, sum.plus(halves))) {
          width /= 2;
        } else if (!halves.isDefined()
            || (halves.isWithin(NEGLIGIBLE * NEGLIGIBLE, sum) && late.isWithin(1, early))) {
          break;
        } else {
          sum = sum.plus(halves);
          from += width;
          width *= 2;
        }
      }
      return sum;
    }
  }
}
