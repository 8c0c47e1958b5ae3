package io.freshet.core.bound;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.index.ThresholdPolicy;
import java.util.function.LongToDoubleFunction;

/**
 * A {@link DecoupledProblem} under its {@link PollRules}. Charges and rates are for a unit of
 * budget.
 *
 * <p>With a {@code minInterval} the best rule is still a threshold, but its retries are that far
 * apart. Its cost is then a series over the number of misses.
 */
record DecoupledProblemWithRules(DecoupledProblem alone, PollRules rules) {
  /**
   * On a weaker link that series is too long, so the interval is left out. The bound still holds.
   */
  private static final double LEAST_SPACED_P = 1e-3;

  private static final int MOST_RETRIES = 100_000;

  /** Up to this age, the series keeps enough digits to tell two thresholds apart. */
  private static final long OLDEST = 1L << 32;

  static DecoupledProblemWithRules of(Source source) {
    PollRules rules = source.rules();
    return new DecoupledProblemWithRules(
        DecoupledProblem.of(source),
        source.pOrOne() < LEAST_SPACED_P ? new PollRules(rules.size(), 1, rules.push()) : rules);
  }

  /** The units a slot that it takes if polls are free. */
  double demand() {
    return (double) rules.units() / rules.minInterval();
  }

  /** The best age to poll from, known to be from {@code least} to {@code most}. */
  long threshold(double charge, long least, long most, long guess) {
    double perPoll = Math.min(Double.MAX_VALUE, charge * rules.size());
    if (rules.push()) {
      return 1;
    }
    if (rules.minInterval() == 1) {
      return alone.threshold(perPoll, least, most, guess);
    }
    long from = Math.max(least, rules.minInterval());
    long to = Math.min(most, OLDEST);
    while (from < to) {
      long age = Math.max(from, Math.min(to - 1, (long) Math.sqrt((double) from * to)));
      if (spacedIndex(age) < perPoll) {
        from = age + 1;
      } else {
        to = age;
      }
    }
    return from < OLDEST ? from : ThresholdPolicy.NEVER;
  }

  /** A source that pushes is taken to report in every slot, at no charge. */
  ThresholdPolicy pollingFrom(long age) {
    if (rules.push() || rules.minInterval() == 1 || age == ThresholdPolicy.NEVER) {
      ThresholdPolicy free = alone.pollingFrom(age);
      return new ThresholdPolicy(age, free.meanCost(), free.pollRate() * rules.units());
    }
    double length = cycleLength(age);
    return new ThresholdPolicy(age, cycleCost(age) / length, rules.size() / (alone.p() * length));
  }

  /** The charge at which polling from this age and from the next cost the same; NaN on overflow. */
  private double spacedIndex(long age) {
    return alone.p()
        * (cycleLength(age) * meanOverRetries(age + 1, alone.cost()::at) - cycleCost(age));
  }

  /** The mean slots from one delivery to the next. */
  private double cycleLength(long age) {
    return age + rules.minInterval() * (1 - alone.p()) / alone.p();
  }

  private double cycleCost(long age) {
    return meanOverRetries(age, last -> alone.cost().sum(1, last));
  }

  /** The mean of a function of the age at delivery, if the first try is at {@code age}. */
  private double meanOverRetries(long age, LongToDoubleFunction value) {
    double p = alone.p();
    if (p < 1 && (1 - p) * Math.pow(alone.cost().growth(), rules.minInterval()) >= 1) {
      return Double.POSITIVE_INFINITY;
    }
    double mean = 0;
    double chance = p;
    for (long misses = 0; chance > 0 && misses < MOST_RETRIES; misses++) {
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
