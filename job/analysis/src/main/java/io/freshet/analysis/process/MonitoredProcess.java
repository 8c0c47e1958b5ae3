package io.freshet.analysis.process;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.family.LtiErrorCost;
import io.freshet.core.cost.family.MarkovErrorCost;
import java.util.SplittableRandom;

/** A random process, and a monitor's estimate of it from the samples that get through. */
interface MonitoredProcess {
  /** Moves the process on by a slot, and the estimate by what the model predicts. */
  void advance();

  /** The monitor learns the state of {@code age} slots ago. */
  void observe(int age);

  /** How far the estimate is from the state, in the measure of the source's cost. */
  double error();

  static boolean existsFor(Cost cost) {
    return cost.shape() instanceof LtiErrorCost || cost.shape() instanceof MarkovErrorCost;
  }

  /**
   * The process of a cost, known exactly at first. Samples are at most {@code maxSampleAge} slots
   * old.
   */
  static MonitoredProcess of(Cost cost, int maxSampleAge, SplittableRandom random) {
    return cost.shape() instanceof LtiErrorCost lti
        ? new LinearProcess(lti, maxSampleAge, random)
        : new MarkovProcess((MarkovErrorCost) cost.shape(), maxSampleAge, random);
  }
}
