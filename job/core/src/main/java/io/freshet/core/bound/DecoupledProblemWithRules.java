package io.freshet.core.bound;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.index.ThresholdPolicy;
import java.util.function.LongToDoubleFunction;

/**
 * A {@link DecoupledProblem} that also obeys the source's sizes, minimum interval and push setting.
 * Charges and poll rates are per unit of budget.
 *
 * <p>With a {@code minInterval} the optimal policy is still a threshold, but retries are that many
 * slots apart, so its cost is a series over the number of misses.
 */
record DecoupledProblemWithRules(DecoupledProblem problem, PollRules rules) {
  /** Below this p, minInterval is ignored to save time. That only loosens the lower bound. */
  private static final double MIN_P_FOR_INTERVAL = 1e-3;

  private static final int MAX_RETRIES = 100_000;

  /** Beyond this age, the sum over retries is too inexact to tell two thresholds apart. */
  private static final long MAX_THRESHOLD = 1L << 32;

  static DecoupledProblemWithRules of(Source source) {
    PollRules rules = source.rules();
    return new DecoupledProblemWithRules(
        DecoupledProblem.of(source),
        source.pOrOne() < MIN_P_FOR_INTERVAL ? rules.withMinInterval(1) : rules);
  }

  /** The units of budget that a poll takes on average. */
  private double pollSize() {
    return rules.push() ? 0 : rules.expectedSize(problem.p());
  }

  /** The budget per slot that the source would use if polls were free. */
  double demand() {
    return pollSize() / rules.minInterval();
  }

  /** The optimal threshold, given that it lies between {@code least} and {@code most}. */
  long threshold(double charge, long least, long most, long guess) {
    double perPoll = Math.min(Double.MAX_VALUE, charge * pollSize());
    if (rules.push()) {
      return 1;
    }
    if (rules.minInterval() == 1) {
      return problem.threshold(perPoll, least, most, guess);
    }
    long from = Math.max(least, rules.minInterval());
    long to = Math.min(most, MAX_THRESHOLD);
    while (from < to) {
      long age = Math.max(from, Math.min(to - 1, (long) Math.sqrt((double) from * to)));
      if (spacedIndex(age) < perPoll) {
        from = age + 1;
      } else {
        to = age;
      }
    }
    return from < MAX_THRESHOLD ? from : ThresholdPolicy.NEVER;
  }

  /** A source that pushes is assumed to report in every slot, free of charge. */
  ThresholdPolicy pollingFrom(long age) {
    if (rules.push() || rules.minInterval() == 1 || age == ThresholdPolicy.NEVER) {
      ThresholdPolicy free = problem.pollingFrom(age);
      return new ThresholdPolicy(age, free.meanCost(), free.pollRate() * pollSize());
    }
    double length = cycleLength(age);
    return new ThresholdPolicy(age, cycleCost(age) / length, pollSize() / (problem.p() * length));
  }

  /** The Whittle index when retries are {@code minInterval} apart, or NaN on overflow. */
  private double spacedIndex(long age) {
    return problem.p()
        * (cycleLength(age) * meanOverRetries(age + 1, problem.cost()::at) - cycleCost(age));
  }

  /** The mean number of slots from one delivery to the next, with the threshold {@code age}. */
  private double cycleLength(long age) {
    return age + rules.minInterval() * (1 - problem.p()) / problem.p();
  }

  private double cycleCost(long age) {
    return meanOverRetries(age, last -> problem.cost().sum(1, last));
  }

  /** The mean of a function of the age at delivery, if the first try is at {@code age}. */
  private double meanOverRetries(long age, LongToDoubleFunction value) {
    double p = problem.p();
    if (p < 1 && (1 - p) * Math.pow(problem.cost().growth(), rules.minInterval()) >= 1) {
      return Double.POSITIVE_INFINITY;
    }
    double mean = 0;
    double chance = p;
    for (long misses = 0; chance > 0 && misses < MAX_RETRIES; misses++) {
      double term = chance * value.applyAsDouble(age + misses * rules.minInterval());
      mean += term;
      if (chance < 1e-12 * p && term <= 1e-12 * p * mean) {
        break;
      }
      chance *= 1 - p;
    }
    return mean;
  }
}
