package io.freshet.upgrade.v1;

import io.freshet.core.cost.CostShape;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.ProbabilityGrades;
import io.freshet.core.policy.SamplingPeriods;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.PagedRows;
import java.util.Arrays;

/**
 * The {@code adaptive} policy of the first release. It is kept so that recordings made under it
 * pass their audit, and so its scores must never change.
 */
public final class AdaptivePolicyV1 implements Policy {
  /** A probe's clock runs this much slower than the slots. */
  private static final double PROBE_SLOWNESS = 4;

  private static final double PROBE_WEIGHT = 0.5;

  /** Lifts a probe over the level at which the indices of bounded costs come to rest. */
  private static final double PROBE_LIFT = 2;

  /** How many times its gain a claim may look ahead. Any limit ends a dead source's claim. */
  private static final long REACH = 4;

  /** Waits vary by this share, so that retries cannot lock on to the gaps of a periodic link. */
  private static final double DITHER = 0.25;

  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private static final int BEST_GRADE = 32;
  private static final int WORST_GRADE = 4;

  private final SourceTable sources;
  private final LinkBeliefsV1 links;
  private final SamplingPeriods clocks =
      new SamplingPeriods(PagedRows.unstored(), PagedRows.unstored());
  private long[] lastPolled = new long[0];

  /** How long to go on expecting an answer, if the last one came after its time-out. */
  private char[] expectedDelay = new char[0];

  // The rest follows from the state above. It is kept so that a score needs no logarithm.
  private byte[] grades = new byte[0];
  private float[] paces = new float[0];
  private boolean[] restrained = new boolean[0];

  public AdaptivePolicyV1(SourceTable sources) {
    this.sources = sources;
    this.links = new LinkBeliefsV1(sources);
  }

  @Override
  public long score(int row, long slot) {
    long age = sources.age(row, slot);
    double p =
        grades[row] == ProbabilityGrades.STATED
            ? untriedP(row)
            : grades[row] * grades[row] / (double) (BEST_GRADE * BEST_GRADE);
    return restrained[row] ? restrainedScore(row, slot, age, p) : sources.index(row, age, p);
  }

  private long restrainedScore(int row, long slot, long age, double p) {
    long wait = Math.min(age, slot - lastPolled[row]);
    double gain = clocks.gain(row, age, wait);
    if (!links.isMissing(row) && !clocks.isOverdue(row)) {
      return claim(row, (long) gain, 0, p);
    }
    double dither = 1 + DITHER * (lastPolled[row] * GOLDEN) * 0x1p-64;
    long backlog = 0;
    if (links.isMissing(row)) {
      gain = Math.min(gain, dither * paces[row] * (wait - expectedDelay[row]));
      backlog = age - wait - clocks.lag(row);
    }
    return Math.max(
        claim(row, (long) gain, backlog, p),
        probe(row, (long) (dither * wait / PROBE_SLOWNESS), (double) wait / age));
  }

  /**
   * The index for removing {@code gain} slots of age. If the cost is convex, those slots are dearer
   * the older the source is, by its lag or by the {@code backlog} that it had at its last miss. So
   * the index is taken at a greater age and scaled back, which changes little for a linear cost.
   */
  private long claim(int row, long gain, long backlog, double p) {
    if (gain < 1) {
      return Score.ZERO;
    }
    long age = clocks.lag(row) + Math.max(gain, Math.min(backlog, REACH * gain));
    double share = (double) gain / age;
    return Score.times(sources.index(row, age, p), share * share);
  }

  private long probe(int row, long slowedWait, double shareOfAge) {
    return slowedWait < 1
        ? Score.ZERO
        : Score.times(sources.index(row, slowedWait, 1), PROBE_WEIGHT + PROBE_LIFT * shareOfAge);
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
    expectedDelay = Arrays.copyOf(expectedDelay, capacity);
    grades = Arrays.copyOf(grades, capacity);
    paces = Arrays.copyOf(paces, capacity);
    restrained = Arrays.copyOf(restrained, capacity);
  }

  @Override
  public void onJoin(int row) {
    links.reset(row);
    clocks.reset(row);
    lastPolled[row] = sources.sample(row);
    expectedDelay[row] = 0;
    derive(row);
  }

  @Override
  public void onRevise(int row, double formerP) {
    if (sources.statedP(row) != formerP && sources.statedP(row) != Source.UNSTATED) {
      links.takePrior(row);
    }
    derive(row);
  }

  @Override
  public void onReceipt(int row, Receipt receipt, boolean timedOut) {
    // A gateway may also give up on a poll itself, and then pass on its answer.
    boolean late = timedOut || (links.isMissing(row) && receipt.polled() <= lastPolled[row]);
    if (receipt.delivered()) {
      clocks.onDelivery(row, sources.sample(row), receipt);
    }
    if (!late) {
      links.count(row, receipt.delivered());
    } else if (receipt.delivered()) {
      links.withdrawMiss(row);
    }
    double expected = late ? 1.25 * (receipt.slot() - receipt.polled()) : 0;
    expectedDelay[row] = (char) Math.min(Character.MAX_VALUE, expected);
    lastPolled[row] = Math.max(lastPolled[row], receipt.polled());
    derive(row);
  }

  @Override
  public void onTimeout(int row, long polled) {
    links.count(row, false);
    lastPolled[row] = Math.max(lastPolled[row], polled);
    derive(row);
  }

  private static byte gradeOf(double p, CostShape shape) {
    double safe = Math.ceil(BEST_GRADE * Math.sqrt(ProbabilityGrades.leastSafeP(shape)));
    return (byte) Math.max(WORST_GRADE, Math.max(Math.rint(BEST_GRADE * Math.sqrt(p)), safe));
  }

  private void derive(int row) {
    boolean trusted = links.agreesWithStatedP(row);
    boolean missing = links.isMissing(row);
    grades[row] =
        trusted ? ProbabilityGrades.STATED : gradeOf(links.nextPollP(row), sources.shape(row));
    paces[row] = missing && !trusted ? links.retryPace(row) : Float.MAX_VALUE;
    restrained[row] = (missing && (!trusted || expectedDelay[row] > 0)) || !clocks.isOnDemand(row);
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
