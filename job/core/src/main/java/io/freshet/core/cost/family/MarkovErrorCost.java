package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.AdaptiveQuadrature;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.UserText;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;

/**
 * The expected error in monitoring a two-state Markov chain that flips with probability {@code q}
 * in each slot (the paper's Theorem 10).
 *
 * <p>Let {@code y = |1 - 2q|^age} be the correlation between the last sample and the current state.
 * The error is its limit minus a series in {@code y^2}. Once y is small, the index too is computed
 * as its limit minus a shrinking tail, so that rounding can never make it decrease.
 */
public final class MarkovErrorCost extends SmoothCost {
  private static final double SMALL_CORRELATION = 0.25;

  /** How the monitor's belief is scored against the true state. */
  public enum Divergence {
    /** Kullback-Leibler, in nats. */
    KL,
    /** Total variation. */
    TV
  }

  private final double flip;
  private final Divergence divergence;

  /** {@code log|1 - 2q|}: the rate at which the correlation with the last sample decays. */
  private final double rate;

  // The sum of limit - f(age) over all ages. Computed on first use; a race is harmless.
  private volatile double allShortfalls = Double.NaN;

  private MarkovErrorCost(double flip, Divergence divergence) {
    super(
        "{\"markov\":{\"q\":%s,\"error\":\"%s\"}}"
            .formatted(format(flip), divergence.name().toLowerCase(Locale.ROOT)));
    this.flip = flip;
    this.divergence = divergence;
    this.rate = Math.max(-700, Math.log1p(-2 * Math.min(flip, 1 - flip)));
  }

  public static UnweightedCost read(Node node) {
    ObjectFields fields = ObjectFields.of(node, "markov").allowOnly(List.of("q", "error"));
    double flip = fields.get("q").number("q");
    if (flip < 0 || flip > 1) {
      throw new BadInputException(
          "q is the chance of a flip in one slot, so it must be from 0 to 1, not " + format(flip));
    }
    String error = fields.has("error") ? fields.text("error").strip() : "kl";
    if (!error.equalsIgnoreCase("kl") && !error.equalsIgnoreCase("tv")) {
      throw new BadInputException("error must be kl or tv, not " + UserText.quoted(error));
    }
    // A chain that never flips, or always does, is perfectly predictable.
    return flip == 0 || flip == 1
        ? StepCost.zero()
        : new MarkovErrorCost(flip, Divergence.valueOf(error.toUpperCase(Locale.ROOT)));
  }

  /** The probability of a flip in one slot. */
  public double flip() {
    return flip;
  }

  public Divergence divergence() {
    return divergence;
  }

  @Override
  public double limit() {
    return divergence == Divergence.KL ? Math.log(2) : 0.5;
  }

  @Override
  double at(double age) {
    if (isNearLimit(age)) {
      return limit() - shortfall(age, decay -> 1);
    }
    double wrong = -Math.expm1(rate * age) / 2;
    return divergence == Divergence.TV
        ? 2 * wrong * (1 - wrong)
        : -wrong * Math.log(wrong) - (1 - wrong) * Math.log1p(-wrong);
  }

  @Override
  public double increment(double age) {
    if (divergence == Divergence.TV || isNearLimit(age)) {
      return shortfall(age, decay -> decay);
    }
    double wrong = -Math.expm1(rate * age) / 2;
    double more = -Math.exp(rate * age) * Math.expm1(rate) / 2;
    return more * Math.log((1 - wrong - more) / (wrong + more))
        - wrong * Math.log1p(more / wrong)
        - (1 - wrong) * Math.log1p(-more / (1 - wrong));
  }

  @Override
  public double total(long age) {
    return isNearLimit((double) age)
        ? age * limit() - allShortfalls() + shortfall(age + 1.0, decay -> 1 / decay)
        : super.total(age);
  }

  @Override
  public double index(long age, double p) {
    if (!isNearLimit((double) age)) {
      return super.index(age, p);
    }
    return p
        * (allShortfalls()
            - shortfall(age + 1.0, decay -> 1 / decay + age * p / (p + (1 - p) * decay)));
  }

  private boolean isNearLimit(double age) {
    return rate * age <= Math.log(SMALL_CORRELATION);
  }

  /**
   * Sums the series for {@code limit - f(age)}. Each term is multiplied by {@code factor(decay)},
   * where {@code decay} is the share by which that term shrinks in one slot.
   */
  private double shortfall(double age, DoubleUnaryOperator factor) {
    double square = Math.exp(2 * rate * age);
    double sum = 0;
    double power = square;
    for (int n = 2; power > 1e-18 * square && (n == 2 || divergence == Divergence.KL); n += 2) {
      sum += power / (n * (n - 1)) * factor.applyAsDouble(-Math.expm1(n * rate));
      power *= square;
    }
    return sum;
  }

  private double allShortfalls() {
    double sum = allShortfalls;
    if (Double.isNaN(sum)) {
      long fresh = (long) Math.min(1e18, Math.log(SMALL_CORRELATION) / rate);
      sum =
          AdaptiveQuadrature.of(age -> limit() - at(age), 1, fresh)
              + shortfall(fresh + 1.0, decay -> 1 / decay);
      allShortfalls = sum;
    }
    return sum;
  }
}
