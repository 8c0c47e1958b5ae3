package io.freshet.core.cost.piecewise;

import io.freshet.core.cost.CostShape;
import io.freshet.core.number.GramQuadrature;
import io.freshet.core.number.NumberWithError;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A cost cut into panels, on each of which the {@link GramQuadrature} is accurate, with its sums up
 * to each. A sum to any age then takes one search and one rule. They end where the cost leaves the
 * range of a double.
 */
final class PiecewiseCostSums {
  private static final double TOLERANCE = 1e-12;
  private static final double NEGLIGIBLE = 1e-14;
  private static final double OVERFLOW_LOG2 = 1030;
  private static final double UNDERFLOW_LOG2 = -1150;

  /** Past any age by more than retries can reach. */
  private static final long END = 1L << 58;

  /**
   * Rounding can keep the rule from ever settling. After so many tries each panel is taken as it
   * is.
   */
  private static final int MOST_TRIES = 40_000;

  /**
   * The ages {@code from} through {@code to}.
   *
   * @param curve a line if the cost rises evenly here, or next to nothing; its age is counted from
   *     {@code origin}
   * @param rise of the cost over the whole panel, and on to the next
   * @param reliable R before the panel, as {@link CostShape} defines it
   * @param total the cost of the ages before the panel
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
      return rise.mantissa() > 0 ? rise : NumberWithError.ZERO;
    }

    NumberWithError reliableThrough(long age) {
      return reliable.plus(
          curve instanceof SmoothCurve.Line line
              ? line.slope().times((double) (age - from + 1)).times((double) (age + from) / 2)
              : GramQuadrature.sum(j -> riseAt(j).times(j), from, age));
    }

    NumberWithError totalThrough(long age) {
      return total.plus(
          curve instanceof SmoothCurve.Line line
              ? line.offset()
                  .plus(line.slope().times((double) (age - from) / 2))
                  .times((double) (age - from + 1))
              : GramQuadrature.sum(j -> curve.at(j).now(), from, age));
    }
  }

  private record Known(long age, double p, NumberWithError indexOverP) {}

  /**
   * Sources that share a cost ask for the same ages again and again. Threads may overwrite each
   * other's.
   */
  private final @Nullable Known[] recent;

  private final PiecewiseCurve pieces;
  private final List<Panel> panels = new ArrayList<>();
  private final long[] starts;
  private NumberWithError reliable = NumberWithError.ZERO;
  private NumberWithError total = NumberWithError.ZERO;
  private NumberWithError wholeRise = NumberWithError.ZERO;
  private int tries;

  PiecewiseCostSums(PiecewiseCurve pieces) {
    this.pieces = pieces;
    long width = 4;
    for (long age = 1; age < END && !overflowsAt(age); age = lastAge() + 1) {
      long end = pieces.endOf(age) == PiecewiseCurve.LAST_AGE ? END : pieces.endOf(age);
      if (age == end || pieces.curveAt(age) instanceof SmoothCurve.Line) {
        addEven(age, Math.max(age, end - 1), pieces.riseAt(age));
      } else {
        width = Math.min(2 * width, end - age);
        while (!addIfSmooth(age, age + width - 1)) {
          width /= 2;
        }
      }
    }
    recent =
        new Known
            [panels.stream().allMatch(panel -> panel.curve instanceof SmoothCurve.Line) ? 1 : 8192];
    starts = panels.stream().mapToLong(Panel::from).toArray();
  }

  private boolean overflowsAt(long age) {
    return age > 1 && !(pieces.valueAt(age).log2() < OVERFLOW_LOG2);
  }

  private boolean addIfSmooth(long from, long to) {
    SmoothCurve curve = pieces.curveAt(from);
    Panel trial =
        new Panel(
            from, to, curve, 0, NumberWithError.ZERO, NumberWithError.ZERO, NumberWithError.ZERO);
    NumberWithError rise = GramQuadrature.sum(trial::riseAt, from, to);
    NumberWithError first = curve.at((double) from).now();
    NumberWithError last = curve.at((double) to).next();
    if (isNegligible(rise, to) && isNegligible(last.minus(first), to)) {
      addEven(from, to, NumberWithError.ZERO);
      return true;
    }
    long middle = from + (to - from) / 2;
    NumberWithError halves =
        GramQuadrature.sum(trial::riseAt, from, middle)
            .plus(GramQuadrature.sum(trial::riseAt, middle + 1, to));
    // The rises must add up to the difference of the ends, which no narrow climb can hide from.
    boolean smooth =
        rise.withLikelyError().minus(halves.withLikelyError()).isWithin(TOLERANCE, halves)
            && first.plus(rise).minus(last).isWithin(100 * TOLERANCE, rise);
    if (smooth || to - from < 6 || ++tries > MOST_TRIES) {
      add(new Panel(from, to, curve, 0, rise, reliable, total));
      return true;
    }
    return false;
  }

  private boolean isNegligible(NumberWithError rise, long age) {
    return rise.log2() < UNDERFLOW_LOG2 || rise.times((double) age).isWithin(NEGLIGIBLE, reliable);
  }

  private void addEven(long from, long to, NumberWithError eachRise) {
    NumberWithError slope = eachRise.mantissa() > 0 ? eachRise : NumberWithError.ZERO;
    add(
        new Panel(
            from,
            to,
            new SmoothCurve.Line(pieces.valueAt(from), slope),
            from,
            slope.times((double) (to - from + 1)),
            reliable,
            total));
  }

  private void add(Panel panel) {
    panels.add(panel);
    reliable = panel.reliableThrough(panel.to);
    total = panel.totalThrough(panel.to);
    wholeRise = wholeRise.plus(panel.rise);
  }

  /** The last age that the sums reach. */
  long lastAge() {
    return panels.get(panels.size() - 1).to;
  }

  NumberWithError total(long age) {
    return panels.get(placeOf(age)).totalThrough(age);
  }

  /** {@code R(age) + age * D(age)}, as {@link CostShape} defines them. */
  NumberWithError indexOverP(long age, double p) {
    int place = HashCommon.mix(Double.hashCode(p) + (int) age) & (recent.length - 1);
    Known known = recent[place];
    if (known == null || known.age != age || known.p != p) {
      known = new Known(age, p, computeIndexOverP(age, p));
      recent[place] = known;
    }
    return known.indexOverP;
  }

  private NumberWithError computeIndexOverP(long age, double p) {
    NumberWithError sum =
        panels.get(placeOf(age)).reliableThrough(age).over(NumberWithError.of((double) age));
    if (p < 1) {
      Retries retries = new Retries(age, Math.log1p(-p));
      boolean overflows = lastAge() < END - 1;
      for (Panel panel : panels.subList(placeOf(age), panels.size())) {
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

  private int placeOf(long age) {
    int found = Arrays.binarySearch(starts, age);
    return found >= 0 ? found : -found - 2;
  }

  /** Weighs the rises after an age by the chance that every poll until then misses. */
  private final class Retries {
    /** The rule is accurate for the weights over so many mean runs of misses. */
    private static final double STRIDE = 0.7;

    private static final double MOST_LEEWAY = 10;
    private static final int MOST_STRIDES_PAST = 2000;

    private final long age;
    private final double logMiss;

    Retries(long age, double logMiss) {
      this.age = age;
      this.logMiss = logMiss;
    }

    NumberWithError weigh(NumberWithError rise, double at) {
      return rise.times(NumberWithError.of((at - (double) age) * logMiss).exp());
    }

    NumberWithError add(Panel panel, long first, NumberWithError before) {
      if (panel.curve instanceof SmoothCurve.Line line) {
        return before.plus(
            weigh(line.slope(), (double) first)
                .times(
                    Math.expm1((double) (panel.to - first + 1) * logMiss) / Math.expm1(logMiss)));
      }
      NumberWithError sum = before;
      // The rule's error grows with the tenth power of its stride, so small parts can take long
      // ones.
      double leeway = 1;
      for (long from = first;
          from <= panel.to && !weigh(panel.rise, (double) from).isWithin(NEGLIGIBLE, sum); ) {
        long to = Math.min(panel.to, from + (long) Math.max(6, STRIDE * leeway / -logMiss) - 1);
        NumberWithError part = GramQuadrature.sum(j -> weigh(panel.riseAt(j), j), from, to);
        sum = sum.plus(part);
        leeway =
            part.isZero() ? 1 : Math.min(MOST_LEEWAY, Math.pow(part.over(sum).toDouble(), -0.1));
        from = to + 1;
      }
      return sum;
    }

    /** The cost is past the range of a double here, but its weighted rises need not be. */
    NumberWithError addPastPanels(NumberWithError before) {
      DoubleFunction<NumberWithError> term = j -> weigh(pieces.curveAt((long) j).at(j).rise(), j);
      NumberWithError sum = before;
      long from = lastAge() + 1;
      long width = 4;
      for (int stride = 0; stride < MOST_STRIDES_PAST && from < END; stride++) {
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
