package io.freshet.analysis.process;

import io.freshet.core.cost.family.LtiErrorCost;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleSVD;

/**
 * Simulates the linear system {@code x' = G x + w} with Gaussian noise {@code w}. The monitor's
 * estimate is the last delivered sample, multiplied by {@code G} for each slot since.
 */
final class LinearProcess implements MonitoredProcess {
  /**
   * When the state grows to this multiple of the noise, state and estimate are both shifted toward
   * 0, so that rounding does not hide the difference between them.
   */
  private static final double RECENTRE_RATIO = 1e4;

  private final SimpleMatrix dynamics;

  /** A square root of the noise covariance, which turns standard normals into the noise. */
  private final SimpleMatrix mixing;

  private final SplittableRandom random;

  /** The latest states in a ring buffer, since a delivered sample may be several slots old. */
  private final SimpleMatrix[] states;

  private SimpleMatrix estimate;
  private long slot;

  LinearProcess(LtiErrorCost system, int maxSampleAge, SplittableRandom random) {
    this.dynamics = system.dynamics();
    this.mixing = squareRoot(system.noise());
    this.random = random;
    this.estimate = new SimpleMatrix(dynamics.getNumRows(), 1);
    this.states = new SimpleMatrix[maxSampleAge + 1];
    Arrays.fill(states, estimate);
  }

  /** Takes a matrix square root by SVD, because Cholesky fails on a singular covariance. */
  private static SimpleMatrix squareRoot(SimpleMatrix covariance) {
    SimpleSVD<SimpleMatrix> parts = covariance.svd();
    double rounding = 1e-15 * parts.getSingleValue(0);
    double[] roots = parts.getSingularValues();
    Arrays.setAll(roots, i -> roots[i] > rounding ? Math.sqrt(roots[i]) : 0);
    return parts.getU().mult(SimpleMatrix.diag(roots));
  }

  @Override
  public void advance() {
    SimpleMatrix normals = new SimpleMatrix(dynamics.getNumRows(), 1);
    for (int i = 0; i < dynamics.getNumRows(); i++) {
      normals.set(i, random.nextGaussian());
    }
    SimpleMatrix next = dynamics.mult(states[place(0)]).plus(mixing.mult(normals));
    slot++;
    states[place(0)] = next;
    estimate = dynamics.mult(estimate);
  }

  @Override
  public void observe(int age) {
    estimate = states[place(age)];
    // By linearity, subtracting one trajectory from both state and estimate keeps the error.
    boolean recentre = estimate.normF() > RECENTRE_RATIO * mixing.normF();
    for (int back = age - 1; back >= 0; back--) {
      estimate = dynamics.mult(estimate);
      if (recentre) {
        states[place(back)] = states[place(back)].minus(estimate);
      }
    }
    if (recentre) {
      estimate = estimate.scale(0);
    }
  }

  @Override
  public double error() {
    SimpleMatrix miss = states[place(0)].minus(estimate);
    return miss.dot(miss);
  }

  private int place(int age) {
    return Math.floorMod(slot - age, states.length);
  }
}
