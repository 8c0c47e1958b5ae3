package io.freshet.analysis.process;

import io.freshet.core.cost.family.MarkovErrorCost;
import java.util.SplittableRandom;

/** Simulates a two-state Markov chain, and a monitor's belief given the last delivered sample. */
final class MarkovProcess implements MonitoredProcess {
  private final MarkovErrorCost chain;
  private final SplittableRandom random;

  /** The latest states in a ring buffer, since a delivered sample may be several slots old. */
  private final boolean[] states;

  private long slot;
  private boolean sample;

  /** The monitor's probability that the current state differs from the last sample. */
  private double changed;

  MarkovProcess(MarkovErrorCost chain, int maxSampleAge, SplittableRandom random) {
    this.chain = chain;
    this.random = random;
    this.states = new boolean[maxSampleAge + 1];
  }

  @Override
  public void advance() {
    boolean next = states[place(0)] ^ (random.nextDouble() < chain.flip());
    slot++;
    states[place(0)] = next;
    predict();
  }

  @Override
  public void observe(int age) {
    sample = states[place(age)];
    changed = 0;
    for (int i = 0; i < age; i++) {
      predict();
    }
  }

  @Override
  public double error() {
    double beliefInTruth = states[place(0)] == sample ? 1 - changed : changed;
    return chain.divergence() == MarkovErrorCost.Divergence.KL
        ? -Math.log(beliefInTruth)
        : 1 - beliefInTruth;
  }

  private void predict() {
    changed += chain.flip() * (1 - 2 * changed);
  }

  private int place(int age) {
    return Math.floorMod(slot - age, states.length);
  }
}
