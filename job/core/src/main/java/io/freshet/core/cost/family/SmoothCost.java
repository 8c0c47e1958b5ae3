package io.freshet.core.cost.family;

import io.freshet.core.cost.CostShape;
import io.freshet.core.number.AdaptiveQuadrature;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/**
 * A cost with no closed form: tables for the first ages, and {@link AdaptiveQuadrature} beyond
 * them.
 */
public abstract class SmoothCost extends CostShape {
  static final int TABLE = 256;

  // Built on first use. Threads may race to build it, and each gets the same. It is held softly, as
  // a fleet may have a million shapes.
  private volatile @Nullable SoftReference<Head> head;

  SmoothCost(String text) {
    super(text);
  }

  /** The cost at a real age. */
  abstract double at(double age);

  /** {@code f(age + 1) - f(age)}, without cancellation. */
  public abstract double increment(double age);

  /** How far the retries matter, in units of their mean length: enough for 18 digits. */
  double reach() {
    return 45;
  }

  @Override
  public final double value(long age) {
    return at((double) age);
  }

  @Override
  public double total(long age) {
    return age <= TABLE ? head().totals[(int) age] : head().totals[TABLE] + totalPastTable(age);
  }

  @Override
  public double index(long age, double p) {
    double reliable = age <= TABLE ? head().reliable[(int) age] : reliablePastTable(age);
    return p == 1 ? reliable : p * (reliable + age * lookahead(age, p));
  }

  double totalPastTable(long age) {
    return AdaptiveQuadrature.of(this::at, TABLE + 1, age);
  }

  double reliablePastTable(long age) {
    return head().reliable[TABLE] + AdaptiveQuadrature.of(j -> j * increment(j), TABLE + 1, age);
  }

  double lookahead(long age, double p) {
    double logMiss = Math.log1p(-p);
    long terms = (long) Math.min(1e18, Math.ceil(reach() / -logMiss));
    if (age + terms > TABLE) {
      return AdaptiveQuadrature.of(k -> Math.exp(k * logMiss) * increment(age + k), 1, terms);
    }
    double[] increments = head().increments;
    double sum = 0;
    for (int j = (int) (age + terms); j > age; j--) {
      sum = (1 - p) * (sum + increments[j]);
    }
    return sum;
  }

  private Head head() {
    SoftReference<Head> held = head;
    Head built = held == null ? null : held.get();
    if (built == null) {
      built = new Head(this);
      head = new SoftReference<>(built);
    }
    return built;
  }

  private static final class Head {
    final double[] increments = new double[TABLE + 1];
    final double[] totals = new double[TABLE + 1];
    final double[] reliable = new double[TABLE + 1];

    Head(SmoothCost shape) {
      for (int age = 1; age <= TABLE; age++) {
        increments[age] = shape.increment(age);
        totals[age] = totals[age - 1] + shape.at(age);
        reliable[age] = reliable[age - 1] + age * increments[age];
      }
    }
  }
}
