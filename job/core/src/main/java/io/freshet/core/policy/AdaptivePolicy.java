package io.freshet.core.policy;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PagedRows;
import java.util.Arrays;

/**
 * The Whittle index at the learned {@code p}, for the share of a source's age that a poll can be
 * expected to remove.
 *
 * <p>After a delivery that share is 1, as in the paper. After misses it is the chance that the link
 * is up ({@link LinkBeliefs}), plus a part that grows with the wait, since an outage may have
 * ended. For a device that samples by its own clock, {@link SamplingPeriods} says how much is new.
 * However low those go, the source is probed every few rounds of the fleet.
 *
 * <p>No score falls while a source waits, so the default ceiling is exact. See docs/adaptive.md.
 */
public final class AdaptivePolicy implements Policy {
  /** A retry in an outage is due after {@code p / RETRY_PACE} of the source's usual turn. */
  private static final double RETRY_PACE = 1.2;

  /** An outage is never held to be certain: this share of the age counts, and less as it lasts. */
  private static final double DOUBT = 0.1;

  /** A steep cost is read at no more than this many times the age that a poll would remove. */
  private static final double REACH = 32;

  /** The rounds of the fleet from one probe to the next. */
  private static final double PROBE_ROUNDS = 5.4;

  /** The hope that a source which has never answered is a weak link fades over so many misses. */
  private static final double HOPE_FADES = 40;

  /** After this many it is only probed. */
  private static final int HOPEFUL_MISSES = 295;

  /** The longest that such a source sits out, to make up for the retries of a stated {@code p}. */
  private static final int LONGEST_REST_ROUNDS = 16;

  /** A device that has nothing new is asked this many times less often than if it had. */
  private static final double STUCK_SLOWNESS = 4;

  /** Which formula gives a source's score. */
  private enum Standing {
    /** The plain index. */
    HEALTHY,
    /** It answers, but has a sample clock of its own. */
    CLOCKED,
    /** It has answered, and its last poll missed. */
    MISSING,

    /** The same, on a link so weak that it could take most of the budget and show little for it. */
    FAINT,

    NEVER_HEARD,
    /** Its last poll met a silent link. */
    EXCUSED
  }

  private static final Standing[] STANDINGS = Standing.values();

  private final SourceTable sources;
  public final LinkBeliefs links;
  public final SamplingPeriods clocks;
  public final LastPolls lastPolls;
  private CellLinkState link = CellLinkState.ALONE;

  // The rest follows from the state above. It is kept so that a score needs no logarithm.
  private byte[] standings = new byte[0];
  private byte[] grades = new byte[0];
  private final PagedRows afterMiss = PagedRows.unstored();

  /**
   * What a source claims at once after a miss: a share of its age or, if never heard, its chance.
   */
  private final PagedRows.Float32 shares = afterMiss.new Float32();

  /** The slots of age that each slot of waiting adds to that claim. */
  private final PagedRows.Float32 paces = afterMiss.new Float32();

  public AdaptivePolicy(SourceTable sources) {
    this.sources = sources;
    PagedRows beliefs = sources.store().rows(PageKind.BELIEFS, PageKind.FAR_BELIEF_SLOTS);
    this.links = new LinkBeliefs(sources, beliefs);
    this.lastPolls = new LastPolls(beliefs);
    this.clocks = new SamplingPeriods(sources.store().rows(PageKind.SAMPLE_CLOCKS), beliefs);
  }

  @Override
  public long score(int row, long slot) {
    long age = sources.age(row, slot);
    double p =
        grades[row] == ProbabilityGrades.STATED ? untriedP(row) : ProbabilityGrades.p(grades[row]);
    Standing standing = STANDINGS[standings[row]];
    if (standing == Standing.HEALTHY) {
      return sources.index(row, age, p);
    }
    long wait = Math.min(age, slot - lastPolls.slot(row));
    if (standing == Standing.CLOCKED) {
      return clockClaim(row, age, wait, p);
    }
    double rest = standing == Standing.NEVER_HEARD ? restOfUnheard(row) : 0;
    double due =
        lastPolls.fleetRound(row)
            * (standing == Standing.EXCUSED ? 1 : PROBE_ROUNDS * lastPolls.dither(row));
    long overdue = wait - (long) Math.ceil(Math.max(due, rest));
    if (overdue >= 0) {
      // A probe goes before all else, so that its rate does not depend on anyone's costs.
      return Score.TOP + overdue;
    }
    return switch (standing) {
      case MISSING -> retryClaim(row, age, wait, p);
      case FAINT ->
          wait < lastPolls.fleetRound(row) * lastPolls.dither(row)
              ? Score.ZERO
              : retryClaim(row, age, wait, p);
      case NEVER_HEARD ->
          wait < rest ? Score.ZERO : Score.times(sources.index(row, age, 1), shares.get(row));
      default -> Score.ZERO;
    };
  }

  /**
   * The slots to sit out, so that it takes no more polls since it joined than under round-robin.
   */
  private double restOfUnheard(int row) {
    double round = lastPolls.fleetRound(row);
    double ahead = links.run(row) * round - (lastPolls.slot(row) - sources.sample(row) - 1);
    double jitter = round * (lastPolls.dither(row) - 1 + LastPolls.DITHER / 2);
    return Math.max(
        (1 - LastPolls.DITHER) * round, Math.min(ahead + jitter, LONGEST_REST_ROUNDS * round));
  }

  /** The index of a linear cost is quadratic in the age, so a share of the age counts squared. */
  private long retryClaim(int row, long age, long wait, double p) {
    long overdue = wait - lastPolls.expectedDelay(row);
    if (overdue <= 0) {
      return Score.ZERO;
    }
    double share = Math.min(1, shares.get(row) + (double) paces.get(row) * overdue / age);
    long reach = (long) (REACH * share * age);
    long claim =
        reach >= age
            ? Score.times(sources.index(row, age, p), share * share)
            : reach < 1
                ? Score.ZERO
                : Score.times(sources.index(row, reach, p), 1 / (REACH * REACH));
    return clocks.isOnDemand(row) ? claim : Math.min(claim, clockClaim(row, age, wait, p));
  }

  /** The index for the new samples alone. With a convex cost they are dearer after a lag. */
  private long clockClaim(int row, long age, long wait, double p) {
    long gain = (long) clocks.gain(row, age, wait);
    double share = (double) gain / (clocks.lag(row) + gain);
    long claim =
        gain < 1
            ? Score.ZERO
            : Score.times(sources.index(row, clocks.lag(row) + gain, p), share * share);
    long slowed = (long) (lastPolls.dither(row) * wait / STUCK_SLOWNESS);
    if (!clocks.isOverdue(row) || slowed < 1) {
      return claim;
    }
    // The factor grows past 1, to clear the level at which the indices of bounded costs rest.
    return Math.max(claim, Score.times(sources.index(row, slowed, 1), 0.5 + 2.0 * wait / age));
  }

  private void derive(int row) {
    boolean trusted = links.agreesWithStatedP(row);
    boolean missing = links.run(row) > 0;
    double up = missing && !trusted ? links.upChance(row) : 1;
    grades[row] =
        trusted
            ? ProbabilityGrades.STATED
            : ProbabilityGrades.of(links.pGiven(row, up), sources.shape(row));
    if (lastPolls.isExcused(row)) {
      setStanding(row, Standing.EXCUSED);
    } else if (!missing || (trusted && lastPolls.expectedDelay(row) == 0)) {
      setStanding(row, clocks.isOnDemand(row) ? Standing.HEALTHY : Standing.CLOCKED);
    } else if (!links.hasDelivered(row) && !trusted) {
      setStanding(row, Standing.NEVER_HEARD);
      int run = links.run(row);
      double chance = Math.min(1, 2.0 / run) * StrictMath.exp(-run / HOPE_FADES);
      shares.set(row, run > HOPEFUL_MISSES ? 0 : (float) chance);
    } else {
      setStanding(row, !trusted && links.isFaint(row) ? Standing.FAINT : Standing.MISSING);
      double alive = links.aliveChance(row);
      shares.set(row, (float) (up + alive * DOUBT / Math.sqrt(1 + links.gapsMissed(row))));
      paces.set(row, (float) (alive * RETRY_PACE * lastPolls.dither(row) / links.upP(row)));
    }
  }

  // It is never stored, so the order of the standings may change.
  @SuppressWarnings("EnumOrdinal")
  private void setStanding(int row, Standing standing) {
    standings[row] = (byte) standing.ordinal();
  }

  @Override
  public double untriedP(int row) {
    double p = sources.statedP(row);
    return p == Source.UNSTATED ? 1 : p;
  }

  @Override
  public void resize(int capacity) {

    standings = Arrays.copyOf(standings, capacity);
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
    lastPolls.reset(row, sources.sample(row), 0);
    derive(row);
  }

  @Override
  public void onRestore(int row) {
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
    boolean late = timedOut || (links.run(row) > 0 && receipt.polled() <= lastPolls.slot(row));
    if (receipt.delivered()) {
      clocks.hear(row, sources.sample(row), receipt);
      if (late) {
        links.withdrawMiss(row);
      } else {
        links.addDelivery(row);
      }
      lastPolls.noteDelivery(row, receipt.polled(), link);
    } else if (!late) {
      links.addMisses(row, lastPolls.noteMiss(row, receipt.polled(), link));
    }
    lastPolls.expectDelay(row, late ? 1.25 * (receipt.slot() - receipt.polled()) : 0);
    derive(row);
  }

  @Override
  public void onTimeout(int row, long polled) {
    links.addMisses(row, lastPolls.noteMiss(row, polled, link));
    derive(row);
  }

  @Override
  public double learnedP(int row) {
    // The lost reports of a source that pushes are never seen.
    return sources.rules(row).push() ? Double.NaN : links.share(row);
  }

  @Override
  public boolean suspectsDead(int row, long slot) {
    return !sources.rules(row).push() && links.suspectsDead(row);
  }
}
