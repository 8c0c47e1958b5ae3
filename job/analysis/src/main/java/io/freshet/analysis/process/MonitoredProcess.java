package io.freshet.analysis.process;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.family.LtiErrorCost;
import io.freshet.core.cost.family.MarkovErrorCost;
import java.util.SplittableRandom;

/** A random process, and a monitor's estimate of it from the samples that get through. */
interface MonitoredProcess {
  /** Advances the process by one slot, and the estimate by the model's prediction. */
  void advance();

  /** Gives the monitor a sample of the state as it was {@code age} slots ago. */
  void observe(int age);

  /** Returns the current estimation error, in the same measure as the source's cost function. */
  double error();

  static boolean existsFor(Cost cost) {
    return cost.shape() instanceof LtiErrorCost || cost.shape() instanceof MarkovErrorCost;
  }

  /** Creates the process that an LTI or Markov cost models. The monitor knows its first state. */
  static MonitoredProcess of(Cost cost, int maxSampleAge, SplittableRandom random) {
    return cost.shape() instanceof LtiErrorCost lti
        ? new LinearProcess(lti, maxSampleAge, random)
        : new MarkovProcess((MarkovErrorCost) cost.shape(), maxSampleAge, random);
  }
}
