package io.freshet.upgrade.v1;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.ProbabilityQuantizer;
import io.freshet.core.policy.SamplingPeriods;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.PagedRows;
import java.util.Arrays;

/**
 * The {@code adaptive} policy of release 0.1.0. Audits of that release's recordings use it, so its
 * scores must never change.
 *
 * <p>A source scores its Whittle index at the learned delivery probability, scaled down if a poll
 * is unlikely to fetch a new sample. A probe score ensures that silent sources are still retried.
 */
public final class AdaptivePolicyV1 implements Policy {
  /**
   * A silent source is retried by a minimum score, which comes from its index at this age: the
   * slots since its last poll, divided by this number.
   */
  private static final double PROBE_AGE_DIVISOR = 4;

  private static final double PROBE_WEIGHT = 0.5;

  /** Lets a silent source's retry score exceed the highest index that a bounded cost can reach. */
  private static final double PROBE_BOOST = 2;

  /**
   * Caps the age used for an index at this multiple of the slots by which a poll would lower the
   * age, so that dead sources score low.
   */
  private static final long MAX_AGE_PER_GAIN = 4;

  /** Varies the waits by this share, so retries do not keep hitting a link's periodic outages. */
  private static final double JITTER = 0.25;

  private static final long HASH_MULTIPLIER = 0x9E3779B97F4A7C15L;

  private static final int BEST_GRADE = 32;
  private static final int WORST_GRADE = 4;

  private final SourceTable sources;
  private final LinkBeliefsV1 links;
  private final SamplingPeriods sampling =
      new SamplingPeriods(PagedRows.unstored(), PagedRows.unstored());
  private long[] lastPolled = new long[0];

  /** Per source, the slots to wait before a retry if its last answer came after the timeout. */
  private char[] expectedDelaySlots = new char[0];

  // Cached values, derived from the fields above, so that scoring needs no logarithm.
  private byte[] grades = new byte[0];
  private float[] retryPaces = new float[0];
  private boolean[] discounted = new boolean[0];

  public AdaptivePolicyV1(SourceTable sources) {
    this.sources = sources;
    this.links = new LinkBeliefsV1(sources);
  }

  @Override
  public long score(int row, long slot) {
    long age = sources.age(row, slot);
    double p =
        grades[row] == ProbabilityQuantizer.STATED
            ? untriedP(row)
            : grades[row] * grades[row] / (double) (BEST_GRADE * BEST_GRADE);
    return discounted[row] ? discountedScore(row, slot, age, p) : sources.index(row, age, p);
  }

  private long discountedScore(int row, long slot, long age, double p) {
    long wait = Math.min(age, slot - lastPolled[row]);
    double gain = sampling.gain(row, age, wait);
    if (!links.lastPollMissed(row) && !sampling.isOverdue(row)) {
      return indexForGain(row, (long) gain, 0, p);
    }
    double jitter = 1 + JITTER * (lastPolled[row] * HASH_MULTIPLIER) * 0x1p-64;
    long ageAtLastMiss = 0;
    if (links.lastPollMissed(row)) {
      gain = Math.min(gain, jitter * retryPaces[row] * (wait - expectedDelaySlots[row]));
      ageAtLastMiss = age - wait - sampling.lag(row);
    }
    return Math.max(
        indexForGain(row, (long) gain, ageAtLastMiss, p),
        probeScore(row, (long) (jitter * wait / PROBE_AGE_DIVISOR), (double) wait / age));
  }

  /**
   * The index of a poll that would lower the age by {@code gain} slots. Under a convex cost those
   * slots cost more if the data stays older, because samples arrive old or polls have missed. So
   * the index is taken at that greater age and scaled back, which changes little for a linear cost.
   */
  private long indexForGain(int row, long gain, long ageAtLastMiss, double p) {
    if (gain < 1) {
      return Score.ZERO;
    }
    long age = sampling.lag(row) + Math.max(gain, Math.min(ageAtLastMiss, MAX_AGE_PER_GAIN * gain));
    double share = (double) gain / age;
    return Score.times(sources.index(row, age, p), share * share);
  }

  private long probeScore(int row, long slowedWait, double shareOfAge) {
    return slowedWait < 1
        ? Score.ZERO
        : Score.times(sources.index(row, slowedWait, 1), PROBE_WEIGHT + PROBE_BOOST * shareOfAge);
  }

  @Override
  public double untriedP(int row) {
    double p = sources.statedP(row);
    return p == Source.UNSTATED ? 1 : p;
  }

  @Override
  public void resize(int capacity) {
    links.resize(capacity);
    lastPolled = Arrays.copyOf(lastPolled, capacity);
    expectedDelaySlots = Arrays.copyOf(expectedDelaySlots, capacity);
    grades = Arrays.copyOf(grades, capacity);
    retryPaces = Arrays.copyOf(retryPaces, capacity);
    discounted = Arrays.copyOf(discounted, capacity);
  }

  @Override
  public void onJoin(int row) {
    links.reset(row);
    sampling.reset(row);
    lastPolled[row] = sources.sample(row);
    expectedDelaySlots[row] = 0;
    updateCachedValues(row);
  }

  @Override
  public void onRevise(int row, double formerP) {
    if (sources.statedP(row) != formerP && sources.statedP(row) != Source.UNSTATED) {
      links.resetToPrior(row);
    }
    updateCachedValues(row);
  }

  @Override
  public void onReceipt(int row, Receipt receipt, boolean timedOut) {
    // An answer is also late if the gateway had already reported its poll as failed.
    boolean late = timedOut || (links.lastPollMissed(row) && receipt.polled() <= lastPolled[row]);
    if (receipt.delivered()) {
      sampling.onDelivery(row, sources.sample(row), receipt);
    }
    if (!late) {
      links.count(row, receipt.delivered());
    } else if (receipt.delivered()) {
      links.withdrawMiss(row);
    }
    double expected = late ? 1.25 * (receipt.slot() - receipt.polled()) : 0;
    expectedDelaySlots[row] = (char) Math.min(Character.MAX_VALUE, expected);
    lastPolled[row] = Math.max(lastPolled[row], receipt.polled());
    updateCachedValues(row);
  }

  @Override
  public void onTimeout(int row, long polled) {
    links.count(row, false);
    lastPolled[row] = Math.max(lastPolled[row], polled);
    updateCachedValues(row);
  }

  private static byte gradeOf(double p, UnweightedCost shape) {
    double safe = Math.ceil(BEST_GRADE * Math.sqrt(ProbabilityQuantizer.leastSafeP(shape)));
    return (byte) Math.max(WORST_GRADE, Math.max(Math.rint(BEST_GRADE * Math.sqrt(p)), safe));
  }

  private void updateCachedValues(int row) {
    boolean trusted = links.agreesWithStatedP(row);
    boolean missing = links.lastPollMissed(row);
    grades[row] =
        trusted ? ProbabilityQuantizer.STATED : gradeOf(links.nextPollP(row), sources.shape(row));
    retryPaces[row] = missing && !trusted ? links.retryPace(row) : Float.MAX_VALUE;
    discounted[row] =
        (missing && (!trusted || expectedDelaySlots[row] > 0)) || !sampling.isOnDemand(row);
  }

  @Override
  public double learnedP(int row) {
    return links.p(row);
  }

  @Override
  public boolean suspectsDead(int row, long slot) {
    return links.suspectsDead(row);
  }
}
