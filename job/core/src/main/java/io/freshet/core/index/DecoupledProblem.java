package io.freshet.core.index;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.number.Score;

/**
 * The paper's decoupled problem: a single source, with a cost and a delivery probability {@code p},
 * pays a charge for each poll. The optimal policy is a threshold on the age (Theorems 1 and 7).
 */
public record DecoupledProblem(Cost cost, double p) {
  /** The search for a threshold interpolates for this many steps, and then bisects. */
  private static final int INTERPOLATED_PROBES = 8;

  public static DecoupledProblem of(Source source) {
    return new DecoupledProblem(source.cost(), source.pOrOne());
  }

  /** The optimal policy when a poll costs {@code charge}. A tie goes to the earlier threshold. */
  public ThresholdPolicy best(double charge) {
    return pollingFrom(threshold(charge, 1, ThresholdPolicy.NEVER, 1));
  }

  /** The long-run cost and poll rate of polling whenever the age is at least {@code age}. */
  public ThresholdPolicy pollingFrom(long age) {
    if (age == ThresholdPolicy.NEVER) {
      return new ThresholdPolicy(age, cost.at(Limits.SLOT), 0);
    }
    // From one delivery to the next there are age - 1 idle slots and, on average, 1/p polls.
    double pollRate = 1 / (p * (age - 1) + 1);
    return new ThresholdPolicy(
        age, (p * cost.sum(1, age - 1) + costWhileRetrying(age)) * pollRate, pollRate);
  }

  /** The mean cost per slot from {@code age} until a delivery, if every slot has a poll. */
  public double costWhileRetrying(long age) {
    if (p == 1) {
      return cost.at(age);
    }
    // The index at age - 1 contains the wanted sum over retries, so solve its formula for that sum.
    return age == 1
        ? p * cost.at(1) + (1 - p) * costWhileRetrying(2)
        : (WhittleIndex.of(cost, age - 1, p) / p + cost.sum(1, age - 1)) / (age - 1);
  }

  /**
   * Finds the first age whose index reaches the charge, given that it lies between {@code least}
   * and {@code most}. Most indices are nearly straight on a log-log plot, so interpolation is
   * quick.
   */
  public long threshold(double charge, long least, long most, long guess) {
    long target = Score.of(charge);
    if (most == ThresholdPolicy.NEVER
        && least < most
        && Double.isFinite(cost.limit())
        && WhittleIndex.score(cost, Limits.SLOT, p) < target) {
      return ThresholdPolicy.NEVER;
    }
    long from = least;
    long to = most;
    double next = (double) guess;
    double lastAge = Double.NaN;
    double lastExcess = Double.NaN;
    for (int probes = 0; from < to; probes++) {
      if (probes >= INTERPOLATED_PROBES || Double.isNaN(next)) {
        next = Math.sqrt((double) from * (to - 1));
      }
      long age = Math.max(from, Math.min(to - 1, (long) Math.ceil(next)));
      long score = WhittleIndex.score(cost, age, p);
      if (score >= target) {
        to = age;
      } else {
        from = age + 1;
      }
      if (from < to) {
        double excess = Math.log(Score.toDouble(score) / charge);
        double slope = probes == 0 ? 2 : (excess - lastExcess) / Math.log(age / lastAge);
        next = age * Math.exp(-excess / slope);
        lastAge = (double) age;
        lastExcess = excess;
      }
    }
    return from;
  }
}
