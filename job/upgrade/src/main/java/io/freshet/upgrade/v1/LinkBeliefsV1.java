package io.freshet.upgrade.v1;

import io.freshet.core.fleet.Source;
import io.freshet.core.policy.LinkBeliefs;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import java.util.Arrays;

/**
 * Estimates each source's delivery probability from its receipts, for {@link AdaptivePolicyV1}. The
 * <i>surprise</i> of a run of consecutive misses is minus the logarithm of its probability.
 */
final class LinkBeliefsV1 {
  /** The moving averages cover about this many polls. */
  private static final int WINDOW_POLLS = 256;

  private static final int FIRST_TRY_WINDOW_POLLS = 32;

  /** Misses in a row are implausible once -ln(their probability) reaches this: 1 in a million. */
  private static final double IMPLAUSIBLE_SURPRISE = 14;

  /** Bounds on {@code p} when judging how unlikely a miss is, so that each counts moderately. */
  private static final double BEST_P = 0.98;

  private static final double WORST_P = 0.1;

  /** After a miss, a perfect link's score recovers by this many slots of age per slot waited. */
  private static final double FULL_PACE = 160;

  private static final double HALVING_SURPRISE = 4;

  /** A link has outages if it recovered from misses whose -ln(probability) was at least this. */
  private static final double OUTAGE_SURPRISE = 12;

  /** The {@link #retryPace} of a link with outages. It is constant: an outage may end any time. */
  private static final double OUTAGE_PACE = 5;

  private final SourceTable sources;

  /** Per source, the moving average of the share of polls that delivered. */
  private float[] shares = new float[0];

  private short[] polls = new short[0];

  /** The delivery rate of only those polls that follow a delivery, so an outage counts once. */
  private float[] firstTryShares = new float[0];

  private byte[] firstTryPolls = new byte[0];

  /** The number of misses since the last delivery, capped at 127. */
  private byte[] misses = new byte[0];

  private float[] surprises = new float[0];

  /** The highest -ln(probability) of a run of misses that ended in a delivery. Decays slowly. */
  private float[] outageSurprises = new float[0];

  LinkBeliefsV1(SourceTable sources) {
    this.sources = sources;
  }

  void resize(int capacity) {
    shares = Arrays.copyOf(shares, capacity);
    polls = Arrays.copyOf(polls, capacity);
    firstTryShares = Arrays.copyOf(firstTryShares, capacity);
    firstTryPolls = Arrays.copyOf(firstTryPolls, capacity);
    misses = Arrays.copyOf(misses, capacity);
    surprises = Arrays.copyOf(surprises, capacity);
    outageSurprises = Arrays.copyOf(outageSurprises, capacity);
  }

  void reset(int row) {
    resetToPrior(row);
    endRun(row);
    outageSurprises[row] = 0;
  }

  /** Resets the delivery rates to the stated {@code p}, worth two polls, or else to one success. */
  void resetToPrior(int row) {
    boolean stated = sources.statedP(row) != Source.UNSTATED;
    shares[row] = stated ? (float) sources.statedP(row) : 1;
    firstTryShares[row] = shares[row];
    firstTryPolls[row] = (byte) (stated ? 2 : 1);
    polls[row] = firstTryPolls[row];
  }

  void count(int row, boolean delivered) {
    int outcome = delivered ? 1 : 0;
    if (!lastPollMissed(row)) {
      firstTryPolls[row] = (byte) Math.min(FIRST_TRY_WINDOW_POLLS, firstTryPolls[row] + 1);
      firstTryShares[row] += (outcome - firstTryShares[row]) / firstTryPolls[row];
    }
    if (!delivered) {
      surprises[row] += (float) -StrictMath.log1p(-assumedP(row));
      misses[row] = (byte) Math.min(Byte.MAX_VALUE, misses[row] + 1);
    } else if (lastPollMissed(row)) {
      double surprise = Math.min(surprises[row], maxOutageSurprise(row));
      outageSurprises[row] = (float) Math.max(surprise, 0.99 * outageSurprises[row]);
      endRun(row);
    }
    // Misses of a device that seems dead are left out, as they say nothing about its link.
    if (surprises[row] <= maxOutageSurprise(row)) {
      polls[row] = (short) Math.min(WINDOW_POLLS, polls[row] + 1);
      shares[row] += (outcome - shares[row]) / polls[row];
    }
  }

  /** Corrects the averages when a poll that was counted as a miss delivers late. */
  void withdrawMiss(int row) {
    shares[row] = Math.min(1, shares[row] + 1f / polls[row]);
    if (lastPollMissed(row)) {
      firstTryShares[row] = Math.min(1, firstTryShares[row] + 1f / firstTryPolls[row]);
      endRun(row);
    }
  }

  private void endRun(int row) {
    misses[row] = 0;
    surprises[row] = 0;
  }

  /** The delivery probability that is assumed when judging how unlikely a miss is. */
  private double assumedP(int row) {
    double p =
        agreesWithStatedP(row)
            ? sources.statedP(row)
            : Math.max(WORST_P, Math.min(shares[row], polls[row] / (polls[row] + 1.0)));
    return Math.min(BEST_P, p);
  }

  /** The highest -ln(probability) at which a run of misses is an outage, not a dead device. */
  private double maxOutageSurprise(int row) {
    return 10 + 3 * outageSurprises[row];
  }

  boolean lastPollMissed(int row) {
    return misses[row] > 0;
  }

  double p(int row) {
    return shares[row];
  }

  double nextPollP(int row) {
    return lastPollMissed(row) ? shares[row] : firstTryShares[row];
  }

  /** Whether the source states a {@code p} that fits both its average and its recent misses. */
  boolean agreesWithStatedP(int row) {
    double p = sources.statedP(row);
    return p != Source.UNSTATED
        && surprises[row] < IMPLAUSIBLE_SURPRISE
        && Math.abs(shares[row] - p) * polls[row] <= 3.5 * Math.sqrt(polls[row] * p * (1 - p)) + 2;
  }

  /** How fast a source's score recovers after a miss, in slots of age per slot of waiting. */
  float retryPace(int row) {
    double pace =
        outageSurprises[row] >= OUTAGE_SURPRISE
            ? OUTAGE_PACE
            : FULL_PACE * shares[row] / (1 + surprises[row] / HALVING_SURPRISE);
    double beyondOutage = Math.max(0, surprises[row] - maxOutageSurprise(row));
    return (float) (pace * StrictMath.exp(-beyondOutage / HALVING_SURPRISE));
  }

  /** Whether the misses in a row are too unlikely or, on a link that rarely delivers, too many. */
  boolean suspectsDead(int row) {
    double deliveries = Math.max(1, shares[row] * polls[row]);
    return surprises[row] >= IMPLAUSIBLE_SURPRISE
        || (misses[row] >= 10 * deliveries && !agreesWithStatedP(row));
  }

  /** Copies one source's estimates into those of the current {@code adaptive} policy. */
  void copyTo(LinkBeliefs links, int row, boolean hasAnswered) {
    links.adopt(
        row,
        shares[row],
        polls[row],
        hasAnswered,
        misses[row],
        outageSurprises[row],
        suspectsDead(row));
  }

  void read(int row, ByteReader in) {
    shares[row] = (float) in.readDouble();
    polls[row] = (short) in.readInt();
    firstTryShares[row] = (float) in.readDouble();
    firstTryPolls[row] = (byte) in.readInt();
    misses[row] = (byte) in.readInt();
    surprises[row] = (float) in.readDouble();
    outageSurprises[row] = (float) in.readDouble();
  }
}
