package io.freshet.core.policy;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PagedRows;
import java.util.Arrays;

/**
 * The default policy: the Whittle index at the learned delivery probability {@code p}, scaled to
 * the share of a source's age that a poll can be expected to remove.
 *
 * <p>After a delivery that share is 1, as in the paper. After misses it is the chance that the link
 * is up ({@link LinkBeliefs}), plus a part that grows with the wait, since an outage may have
 * ended. For a device that samples by its own clock, {@link SamplingPeriods} says how much new data
 * it has. However low its score, a source is <b>probed</b> every few rounds, where a round is the
 * time that it takes to poll every source once.
 *
 * <p>The index is divided by the airtime that a poll is expected to take ({@link PollSizes}). Where
 * a miss takes more than an answer, {@link CostlyMissBackoff} limits the retries.
 *
 * <p>No score falls while a source waits, so the default ceiling is exact. See docs/adaptive.md.
 */
public final class AdaptivePolicy implements Policy {
  /** In an outage, a source is retried after {@code p / RETRY_PACE} of its usual poll interval. */
  private static final double RETRY_PACE = 1.2;

  /**
   * A link that seems down may be up, so this share of a source's age still counts toward its
   * score. The share shrinks with further misses.
   */
  private static final double OUTAGE_DOUBT = 0.1;

  /**
   * The index is taken at no more than this multiple of the age that a poll is expected to remove.
   * Otherwise a steep cost would let a dead source take the whole budget.
   */
  private static final double MAX_AGE_FACTOR = 32;

  /**
   * A source whose last poll missed is retried after about this many rounds, however low its score.
   * A round is the time that it takes to poll every source once.
   */
  private static final double PROBE_ROUNDS = 5.4;

  /** If a source has never answered, this many misses divide its chance of being alive by e. */
  private static final double HOPE_DECAY_MISSES = 40;

  /** After this many misses, a source that never answered is polled only at the minimum rate. */
  private static final int PROBE_ONLY_AFTER_MISSES = 295;

  /**
   * A source that has never answered waits at most this many rounds (passes over all sources) to
   * make up for having had more polls than round-robin would give it.
   */
  private static final int LONGEST_REST_ROUNDS = 16;

  /** A device whose answers hold no new sample is polled this many times less often than usual. */
  private static final double STUCK_SLOWDOWN = 4;

  /**
   * After costly misses, the chance that a device is alive is raised to this power, so that it
   * falls more slowly. {@link CostlyMissBackoff} already limits what waiting for its return can
   * cost.
   */
  private static final double COSTLY_MISS_PATIENCE = 0.2;

  /** Which formula gives a source's score. */
  private enum SourceState {
    /** It answers, and is scored by the plain Whittle index. */
    HEALTHY,
    /** It answers, but takes samples on its own schedule and not when it is polled. */
    OWN_SAMPLE_CLOCK,
    /** Its last poll missed, but it has answered before or its stated p explains the misses. */
    MISSING,

    /** Its last poll missed, on a link so weak that retries could waste most of the budget. */
    FAINT,

    NEVER_HEARD,
    /** Its last poll missed while no source of the cell answered, so the miss is not counted. */
    EXCUSED
  }

  private static final SourceState[] STATES = SourceState.values();

  private final SourceTable sources;
  public final LinkBeliefs links;
  public final SamplingPeriods clocks;
  public final LastPolls lastPolls;
  private final PollSizes sizes;
  private final CostlyMissBackoff backoff;

  private CellLinkState link = CellLinkState.ALONE;

  // The remaining fields are derived from those above, and cached so that scoring is quick.
  private byte[] states = new byte[0];
  private byte[] grades = new byte[0];
  private final PagedRows afterMiss = PagedRows.unstored();

  /**
   * For each source, the share of its age that counts toward its score just after a miss. For one
   * that never answered, the chance that it is alive.
   */
  private final PagedRows.Float32 shares = afterMiss.new Float32();

  /**
   * For each source, how many more slots of its age count toward its score for each slot that it
   * has waited since a miss.
   */
  private final PagedRows.Float32 paces = afterMiss.new Float32();

  public AdaptivePolicy(SourceTable sources) {
    this.sources = sources;
    PagedRows beliefs = sources.store().rows(PageKind.BELIEFS, PageKind.FAR_BELIEF_SLOTS);
    this.links = new LinkBeliefs(sources, beliefs);
    this.lastPolls = new LastPolls(beliefs);
    this.clocks = new SamplingPeriods(sources.store().rows(PageKind.SAMPLE_CLOCKS), beliefs);
    PagedRows measured = sources.store().rows(PageKind.POLL_SIZES);
    this.sizes = new PollSizes(sources, measured);
    this.backoff = new CostlyMissBackoff(links, lastPolls, measured);
  }

  @Override
  public long score(int row, long slot) {
    long age = sources.age(row, slot);
    double p = indexP(row);
    SourceState state = STATES[states[row]];
    if (state == SourceState.HEALTHY) {
      return sizes.index(row, age, p);
    }
    long wait = Math.min(age, slot - lastPolls.slot(row));
    if (state == SourceState.OWN_SAMPLE_CLOCK) {
      return sampleClockScore(row, age, wait, p);
    }
    if (wait < backoff.shortestWait(row)) {
      return Score.WITHHELD;
    }
    double rest = state == SourceState.NEVER_HEARD ? restOfUnheard(row) : 0;
    double due =
        lastPolls.fleetRound(row)
            * (state == SourceState.EXCUSED ? 1 : PROBE_ROUNDS * lastPolls.dither(row));
    long overdue = wait - (long) Math.ceil(Math.max(Math.max(due, rest), backoff.longestWait(row)));
    if (overdue >= 0) {
      // An overdue retry outranks every index, so that the minimum poll rate ignores the costs.
      return Score.TOP + overdue;
    }
    return switch (state) {
      case MISSING -> retryScore(row, age, wait, p);
      case FAINT ->
          wait < lastPolls.fleetRound(row) * lastPolls.dither(row)
              ? Score.ZERO
              : retryScore(row, age, wait, p);
      case NEVER_HEARD ->
          wait < rest ? Score.ZERO : Score.times(sizes.index(row, age, 1), shares.get(row));
      default -> Score.ZERO;
    };
  }

  /** The stated or learned delivery probability at which the index is taken. */
  private double indexP(int row) {
    return grades[row] == ProbabilityQuantizer.STATED
        ? untriedP(row)
        : ProbabilityQuantizer.p(grades[row]);
  }

  /**
   * How many slots a source that never answered must wait, to get no more polls than under
   * round-robin.
   */
  private double restOfUnheard(int row) {
    double round = lastPolls.fleetRound(row);
    double ahead = links.run(row) * round - (lastPolls.slot(row) - sources.sample(row) - 1);
    double jitter = round * (lastPolls.dither(row) - 1 + LastPolls.DITHER / 2);
    return Math.max(
        (1 - LastPolls.DITHER) * round, Math.min(ahead + jitter, LONGEST_REST_ROUNDS * round));
  }

  /**
   * The score after a miss: the index, scaled by the share of the age that a poll is expected to
   * remove. The share is squared, since the index of a linear cost is quadratic in the age.
   */
  private long retryScore(int row, long age, long wait, double p) {
    long overdue = wait - lastPolls.expectedDelay(row);
    if (overdue <= 0) {
      return Score.ZERO;
    }
    double share = Math.min(1, shares.get(row) + (double) paces.get(row) * overdue / age);
    long reach = (long) (MAX_AGE_FACTOR * share * age);
    long score =
        reach >= age
            ? Score.times(sizes.index(row, age, p), share * share)
            : reach < 1
                ? Score.ZERO
                : Score.times(sizes.index(row, reach, p), 1 / (MAX_AGE_FACTOR * MAX_AGE_FACTOR));
    return clocks.isOnDemand(row) ? score : Math.min(score, sampleClockScore(row, age, wait, p));
  }

  /**
   * The score of a device with its own sample clock: the index for the age that its new samples
   * would remove.
   */
  private long sampleClockScore(int row, long age, long wait, double p) {
    long gain = (long) clocks.gain(row, age, wait);
    double share = (double) gain / (clocks.lag(row) + gain);
    long score =
        gain < 1
            ? Score.ZERO
            : Score.times(sizes.index(row, clocks.lag(row) + gain, p), share * share);
    long slowed = (long) (lastPolls.dither(row) * wait / STUCK_SLOWDOWN);
    if (!clocks.isOverdue(row) || slowed < 1) {
      return score;
    }
    // The multiplier grows past 1 with the wait, to outrank others whose index has levelled off.
    return Math.max(score, Score.times(sizes.index(row, slowed, 1), 0.5 + 2.0 * wait / age));
  }

  private void updateCachedFields(int row) {
    boolean trusted = links.agreesWithStatedP(row);
    boolean missing = links.run(row) > 0;
    double up = missing && !trusted ? links.upChance(row) : 1;
    grades[row] =
        trusted
            ? ProbabilityQuantizer.STATED
            : ProbabilityQuantizer.of(links.pGiven(row, up), sources.shape(row));
    if (lastPolls.isExcused(row)) {
      setState(row, SourceState.EXCUSED);
    } else if (!missing || (trusted && lastPolls.expectedDelay(row) == 0)) {
      setState(row, clocks.isOnDemand(row) ? SourceState.HEALTHY : SourceState.OWN_SAMPLE_CLOCK);
    } else if (!links.hasDelivered(row) && !trusted) {
      setState(row, SourceState.NEVER_HEARD);
      int run = links.run(row);
      double chance = Math.min(1, 2.0 / run) * StrictMath.exp(-run / HOPE_DECAY_MISSES);
      shares.set(row, run > PROBE_ONLY_AFTER_MISSES ? 0 : (float) chance);
    } else {
      setState(row, !trusted && links.isFaint(row) ? SourceState.FAINT : SourceState.MISSING);
      double alive =
          backoff.applies(row)
              ? StrictMath.pow(links.aliveChance(row), COSTLY_MISS_PATIENCE)
              : links.aliveChance(row);
      shares.set(row, (float) (up + alive * OUTAGE_DOUBT / Math.sqrt(1 + links.gapsMissed(row))));
      paces.set(row, (float) (alive * RETRY_PACE * lastPolls.dither(row) / links.upP(row)));
    }
    double answerChance = STATES[states[row]] == SourceState.NEVER_HEARD ? 0 : up * indexP(row);
    sizes.expect(row, answerChance);
  }

  // The ordinal is never checkpointed, so the order of the constants may change.
  @SuppressWarnings("EnumOrdinal")
  private void setState(int row, SourceState state) {
    states[row] = (byte) state.ordinal();
  }

  @Override
  public double untriedP(int row) {
    double p = sources.statedP(row);
    return p == Source.UNSTATED ? 1 : p;
  }

  @Override
  public double untriedSize(int row, PollRules stated) {
    return stated.expectedSize(untriedP(row));
  }

  @Override
  public PollRules asLearned(int row, PollRules stated) {
    return sizes.rules(row);
  }

  @Override
  public void resize(int capacity) {

    states = Arrays.copyOf(states, capacity);
    grades = Arrays.copyOf(grades, capacity);
  }

  @Override
  public void onSlot(CellLinkState now) {
    link = now;
  }

  @Override
  public void onJoin(int row) {
    links.reset(row);
    clocks.reset(row);
    sizes.reset(row);
    backoff.clear(row);
    lastPolls.reset(row, sources.sample(row), 0);
    updateCachedFields(row);
  }

  @Override
  public void onRestore(int row) {
    updateCachedFields(row);
  }

  @Override
  public void onRevise(int row, double formerP) {
    if (sources.statedP(row) != formerP && sources.statedP(row) != Source.UNSTATED) {
      links.takePrior(row);
    }
    updateCachedFields(row);
  }

  @Override
  public void onReceipt(int row, Receipt receipt, boolean timedOut) {
    // An answer is also late if the gateway itself has already reported its poll as a miss.
    boolean late = timedOut || (links.run(row) > 0 && receipt.polled() <= lastPolls.slot(row));
    sizes.learn(row, receipt, late);
    if (receipt.delivered()) {

      clocks.onDelivery(row, sources.sample(row), receipt);
      if (late) {
        links.withdrawMiss(row);
      } else {
        links.addDelivery(row);
      }
      lastPolls.recordDelivery(row, receipt.polled(), link);
      backoff.clear(row);
    } else if (!late) {
      countMiss(row, receipt.polled());
    }
    lastPolls.expectDelay(row, late ? 1.25 * (receipt.slot() - receipt.polled()) : 0);
    updateCachedFields(row);
  }

  @Override
  public void onTimeout(int row, long polled) {
    countMiss(row, polled);
    updateCachedFields(row);
  }

  private void countMiss(int row, long polled) {
    links.addMisses(row, lastPolls.recordMiss(row, polled, link));
    backoff.onMiss(row, sizes.rules(row), link);
  }

  @Override
  public double learnedP(int row) {
    // A source that pushes has no estimate, since the job never sees its lost reports.
    return sources.rules(row).push() ? Double.NaN : links.share(row);
  }

  @Override
  public boolean suspectsDead(int row, long slot) {
    return !sources.rules(row).push() && (backoff.hasGivenUpOn(row) || links.suspectsDead(row));
  }
}
