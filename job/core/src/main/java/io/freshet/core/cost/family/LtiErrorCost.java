package io.freshet.core.cost.family;

import io.freshet.core.cost.CostShape;
import io.freshet.core.number.WideNumber;
import io.freshet.core.text.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The mean squared error in monitoring a linear system: {@code f(h)} sums {@code trace(G^j noise
 * G'^j)} over {@code j < h}. Any age takes a logarithmic number of matrix products, and recent
 * answers are remembered.
 */
public final class LtiErrorCost extends CostShape {
  private static final int REMEMBERED = 4096;

  private final LtiSystem stated;

  private final ScaledMatrix noise;
  private final double radius;

  /** Runs of 1, 2, 4, ... slots. */
  private final List<MatrixPowerSums> doublings = new ArrayList<>();

  /** The whole future, if the system is stable. */
  private final @Nullable MatrixPowerSums future;

  private final Map<Long, AtAge> ages = new HashMap<>();
  private final Map<Query, WideNumber> indices = new HashMap<>();
  private final Map<Double, ScaledMatrix> retries = new HashMap<>();

  private record AtAge(WideNumber value, double total) {}

  private record Query(long age, double p) {}

  private LtiErrorCost(LtiSystem stated) {
    super(stated.text());
    this.stated = stated;
    LtiSystem reached = stated.reachable();

    this.noise = ScaledMatrix.of(reached.noise());
    this.radius = reached.spectralRadius();
    MatrixPowerSums oneSlot = MatrixPowerSums.oneSlot(reached.dynamics());
    doublings.add(oneSlot);
    this.future = radius < 1 - 1e-9 ? oneSlot.forEver() : null;
  }

  public static CostShape read(Node node) {
    LtiSystem system = LtiSystem.read(node);
    return system.isNoiseless() ? StepCost.zero() : new LtiErrorCost(system);
  }

  /** A copy of {@code G}, as stated. */
  public SimpleMatrix dynamics() {
    return stated.dynamics().copy();
  }

  /** A copy of the noise covariance, as stated. */
  public SimpleMatrix noise() {
    return stated.noise().copy();
  }

  @Override
  public double value(long age) {
    return wideValue(age).toDouble();
  }

  @Override
  public WideNumber wideValue(long age) {
    return atAge(age).value();
  }

  @Override
  public double total(long age) {
    return atAge(age).total();
  }

  @Override
  public double index(long age, double p) {
    return wideIndex(age, p).toDouble();
  }

  @Override
  public synchronized WideNumber wideIndex(long age, double p) {
    return remember(indices, REMEMBERED, new Query(age, p), query -> computeIndex(age, p));
  }

  @Override
  public double growth() {
    return Math.max(1, radius * radius);
  }

  @Override
  public double limit() {
    return future == null ? Double.POSITIVE_INFINITY : future.sum().dot(noise).toDouble();
  }

  private synchronized AtAge atAge(long age) {
    return remember(
        ages,
        REMEMBERED,
        age,
        key -> {
          MatrixPowerSums past = future != null && age >= future.length() ? future : stretch(age);
          WideNumber value = past.sum().dot(noise);
          return new AtAge(value, age * value.toDouble() - past.moment().dot(noise).toDouble());
        });
  }

  private WideNumber computeIndex(long age, double p) {
    if (future != null && age >= future.length()) {
      return WideNumber.of(p * future.moment().dot(noise).toDouble());
    }
    MatrixPowerSums past = stretch(age + 1);
    ScaledMatrix retried = remember(retries, 64, p, this::discountedFuture);
    WideNumber lookahead = retried.after(past.power()).dot(noise).times((double) age);
    if (future != null) {
      // Near its limit the index is that limit less a tail, so that it levels off exactly.
      double limit = future.moment().dot(noise).toDouble();
      double toCome =
          future
              .moment()
              .plus(future.sum().times(age + 1.0))
              .after(past.power())
              .dot(noise)
              .toDouble();
      double tail = Math.max(0, toCome - lookahead.toDouble());
      if (tail < limit / 2) {
        return WideNumber.of(p * (limit - tail));
      }
    }
    return past.moment().dot(noise).plus(lookahead).times(p);
  }

  /**
   * The sum of {@code q^(j+1) G'^j G^j}. The discount is kept apart from G, or a tiny p would round
   * away.
   */
  private ScaledMatrix discountedFuture(double p) {
    ScaledMatrix sum = doubling(0).sum();
    for (int level = 0; level < Long.SIZE - 2; level++) {
      MatrixPowerSums run = doubling(level);
      ScaledMatrix step = run.power().times(WideNumber.exp(Math.log1p(-p) * run.length() / 2));
      if (step.isNegligible()) {
        break;
      }
      sum = sum.plus(sum.after(step));
    }
    return sum.times(1 - p);
  }

  private MatrixPowerSums doubling(int level) {
    while (doublings.size() <= level) {
      MatrixPowerSums last = doublings.get(doublings.size() - 1);
      doublings.add(last.then(last));
    }
    return doublings.get(level);
  }

  private MatrixPowerSums stretch(long length) {
    int top = Long.SIZE - 1 - Long.numberOfLeadingZeros(length);
    MatrixPowerSums run = doubling(top);
    for (int bit = top - 1; bit >= 0; bit--) {
      if ((length >> bit & 1) == 1) {
        run = run.then(doublings.get(bit));
      }
    }
    return run;
  }

  private static <K, V> V remember(Map<K, V> memory, int most, K key, Function<K, V> compute) {
    if (memory.size() > most) {
      memory.clear();
    }
    return memory.computeIfAbsent(key, compute);
  }

  /** It remembers matrices for the ages and the delivery probabilities that it was asked of. */
  @Override
  public long footprint() {
    return 1000L * text().length();
  }
}
