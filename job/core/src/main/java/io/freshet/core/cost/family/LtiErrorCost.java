package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;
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
 * The mean squared error in monitoring a linear time-invariant system (the paper's Theorem 9):
 * {@code f(h)} is the sum of {@code trace(G^j noise G'^j)} over {@code j < h}. Any age takes a
 * logarithmic number of matrix products, and recent results are cached.
 */
public final class LtiErrorCost extends UnweightedCost {
  private static final int MAX_CACHE_SIZE = 4096;

  private final LtiSystem stated;

  private final ScaledMatrix noise;
  private final double spectralRadius;

  /** Element {@code i} holds the sums over {@code 2^i} slots. */
  private final List<MatrixPowerSums> doublings = new ArrayList<>();

  /** The sums over infinitely many slots, or null if the system is not stable. */
  private final @Nullable MatrixPowerSums limitSums;

  private final Map<Long, ValueAndTotal> ages = new HashMap<>();
  private final Map<AgeAndP, WideNumber> indices = new HashMap<>();
  private final Map<Double, ScaledMatrix> retries = new HashMap<>();

  private record ValueAndTotal(WideNumber value, double total) {}

  private record AgeAndP(long age, double p) {}

  private LtiErrorCost(LtiSystem stated) {
    super(stated.text());
    this.stated = stated;
    LtiSystem reached = stated.reachable();

    this.noise = ScaledMatrix.of(reached.noise());
    this.spectralRadius = reached.spectralRadius();
    MatrixPowerSums oneSlot = MatrixPowerSums.oneSlot(reached.dynamics());
    doublings.add(oneSlot);
    this.limitSums = spectralRadius < 1 - 1e-9 ? oneSlot.toConvergence() : null;
  }

  public static UnweightedCost read(Node node) {
    LtiSystem system = LtiSystem.read(node);
    return system.isNoiseless() ? StepCost.zero() : new LtiErrorCost(system);
  }

  /** A copy of the system matrix {@code G}, as the user stated it. */
  public SimpleMatrix dynamics() {
    return stated.dynamics().copy();
  }

  /** A copy of the noise covariance matrix, as the user stated it. */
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
    return cached(indices, MAX_CACHE_SIZE, new AgeAndP(age, p), query -> computeIndex(age, p));
  }

  @Override
  public double growth() {
    return Math.max(1, spectralRadius * spectralRadius);
  }

  @Override
  public double limit() {
    return limitSums == null ? Double.POSITIVE_INFINITY : limitSums.sum().dot(noise).toDouble();
  }

  private synchronized ValueAndTotal atAge(long age) {
    return cached(
        ages,
        MAX_CACHE_SIZE,
        age,
        key -> {
          MatrixPowerSums past =
              limitSums != null && age >= limitSums.length() ? limitSums : sumsOver(age);
          WideNumber value = past.sum().dot(noise);
          return new ValueAndTotal(
              value, age * value.toDouble() - past.moment().dot(noise).toDouble());
        });
  }

  private WideNumber computeIndex(long age, double p) {
    if (limitSums != null && age >= limitSums.length()) {
      return WideNumber.of(p * limitSums.moment().dot(noise).toDouble());
    }
    MatrixPowerSums past = sumsOver(age + 1);
    ScaledMatrix retried = cached(retries, 64, p, this::discountedFuture);
    WideNumber lookahead = retried.after(past.power()).dot(noise).times((double) age);
    if (limitSums != null) {
      // Near its limit the index is computed as limit - tail, so rounding cannot make it fall.
      double limit = limitSums.moment().dot(noise).toDouble();
      double toCome =
          limitSums
              .moment()
              .plus(limitSums.sum().times(age + 1.0))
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
   * The sum of {@code q^(j+1) G'^j G^j} over all {@code j}, where {@code q = 1 - p}. The powers of
   * q are computed from its logarithm, because {@code 1 - p} would round a tiny p away.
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

  private MatrixPowerSums sumsOver(long length) {
    int top = Long.SIZE - 1 - Long.numberOfLeadingZeros(length);
    MatrixPowerSums run = doubling(top);
    for (int bit = top - 1; bit >= 0; bit--) {
      if ((length >> bit & 1) == 1) {
        run = run.then(doublings.get(bit));
      }
    }
    return run;
  }

  private static <K, V> V cached(Map<K, V> cache, int maxSize, K key, Function<K, V> compute) {
    if (cache.size() > maxSize) {
      cache.clear();
    }
    return cache.computeIfAbsent(key, compute);
  }

  /** Includes the caches, which hold matrices for recent ages and delivery probabilities. */
  @Override
  public long footprint() {
    return 1000L * text().length();
  }
}
