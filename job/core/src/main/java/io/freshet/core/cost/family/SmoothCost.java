package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.AdaptiveQuadrature;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** A smooth cost whose sums have no closed form. Early ages use a table, later ones quadrature. */
public abstract class SmoothCost extends UnweightedCost {
  static final int TABLE_AGES = 256;

  // Built on first use; a race is harmless. Held softly, as a fleet may have a million shapes.
  private volatile @Nullable SoftReference<Table> table;

  SmoothCost(String text) {
    super(text);
  }

  /** The cost at an age that need not be an integer. */
  abstract double at(double age);

  /** {@code f(age + 1) - f(age)}, without cancellation. */
  public abstract double increment(double age);

  /** The sum over retries stops after this many times 1/p terms, which keeps 18 digits. */
  double retryHorizon() {
    return 45;
  }

  @Override
  public final double value(long age) {
    return at((double) age);
  }

  @Override
  public double total(long age) {
    return age <= TABLE_AGES
        ? table().totals[(int) age]
        : table().totals[TABLE_AGES] + totalPastTable(age);
  }

  @Override
  public double index(long age, double p) {
    double reliable = age <= TABLE_AGES ? table().reliable[(int) age] : reliableIndexPastTable(age);
    return p == 1 ? reliable : p * (reliable + age * retryTerm(age, p));
  }

  double totalPastTable(long age) {
    return AdaptiveQuadrature.of(this::at, TABLE_AGES + 1, age);
  }

  double reliableIndexPastTable(long age) {
    return table().reliable[TABLE_AGES]
        + AdaptiveQuadrature.of(j -> j * increment(j), TABLE_AGES + 1, age);
  }

  double retryTerm(long age, double p) {
    double logMiss = Math.log1p(-p);
    long terms = (long) Math.min(1e18, Math.ceil(retryHorizon() / -logMiss));
    if (age + terms > TABLE_AGES) {
      return AdaptiveQuadrature.of(k -> Math.exp(k * logMiss) * increment(age + k), 1, terms);
    }
    double[] increments = table().increments;
    double sum = 0;
    for (int j = (int) (age + terms); j > age; j--) {
      sum = (1 - p) * (sum + increments[j]);
    }
    return sum;
  }

  private Table table() {
    SoftReference<Table> held = table;
    Table built = held == null ? null : held.get();
    if (built == null) {
      built = new Table(this);
      table = new SoftReference<>(built);
    }
    return built;
  }

  private static final class Table {
    final double[] increments = new double[TABLE_AGES + 1];
    final double[] totals = new double[TABLE_AGES + 1];
    final double[] reliable = new double[TABLE_AGES + 1];

    Table(SmoothCost shape) {
      for (int age = 1; age <= TABLE_AGES; age++) {
        increments[age] = shape.increment(age);
        totals[age] = totals[age - 1] + shape.at(age);
        reliable[age] = reliable[age - 1] + age * increments[age];
      }
    }
  }
}
