package io.freshet.upgrade.v1;

import io.freshet.core.fleet.Source;
import io.freshet.core.policy.LinkBeliefs;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import java.util.Arrays;

/** What the receipts say of each link, by the rule of {@link AdaptivePolicyV1}. */
final class LinkBeliefsV1 {
  /** The number of polls, and of first tries, over which the averages fade. */
  private static final int MEMORY = 256;

  private static final int FIRST_TRY_MEMORY = 32;

  /** The surprise of a run that chance brings about once in a million. */
  private static final double IMPLAUSIBLE = 14;

  /** No link is held to be so good, or so bad, that one miss says everything, or nothing. */
  private static final double BEST_P = 0.98;

  private static final double WORST_P = 0.1;

  /** The retry pace of a perfect link, and the surprise that halves it. */
  private static final double FULL_PACE = 160;

  private static final double HALVING_SURPRISE = 4;

  /** A link that has come back from a run this surprising is known to have outages. */
  private static final double OUTAGE = 12;

  /** An outage is as likely to end now as later, so its retries neither rush nor slow down. */
  private static final double OUTAGE_PACE = 5;

  private final SourceTable sources;

  /** The share of polls that got through, and how many it stands for. */
  private float[] shares = new float[0];

  private short[] polls = new short[0];

  /** The same for polls that followed a delivery. An outage takes only one of those. */
  private float[] firstShares = new float[0];

  private byte[] firstPolls = new byte[0];

  /** The current run of misses: its length, as far as a byte goes, and its surprise. */
  private byte[] misses = new byte[0];

  private float[] surprises = new float[0];

  /** The greatest surprise of a run that ended in a delivery. It fades slowly. */
  private float[] survived = new float[0];

  LinkBeliefsV1(SourceTable sources) {
    this.sources = sources;
  }

  void resize(int capacity) {
    shares = Arrays.copyOf(shares, capacity);
    polls = Arrays.copyOf(polls, capacity);
    firstShares = Arrays.copyOf(firstShares, capacity);
    firstPolls = Arrays.copyOf(firstPolls, capacity);
    misses = Arrays.copyOf(misses, capacity);
    surprises = Arrays.copyOf(surprises, capacity);
    survived = Arrays.copyOf(survived, capacity);
  }

  void reset(int row) {
    takePrior(row);
    endRun(row);
    survived[row] = 0;
  }

  /** Starts the averages afresh: a stated {@code p} weighs two polls, and none is one delivery. */
  void takePrior(int row) {
    boolean stated = sources.statedP(row) != Source.UNSTATED;
    shares[row] = stated ? (float) sources.statedP(row) : 1;
    firstShares[row] = shares[row];
    firstPolls[row] = (byte) (stated ? 2 : 1);
    polls[row] = firstPolls[row];
  }

  /** Counts the outcome of a poll. */
  void count(int row, boolean delivered) {
    int outcome = delivered ? 1 : 0;
    if (!isMissing(row)) {
      firstPolls[row] = (byte) Math.min(FIRST_TRY_MEMORY, firstPolls[row] + 1);
      firstShares[row] += (outcome - firstShares[row]) / firstPolls[row];
    }
    if (!delivered) {
      surprises[row] += (float) -StrictMath.log1p(-claimedP(row));
      misses[row] = (byte) Math.min(Byte.MAX_VALUE, misses[row] + 1);
    } else if (isMissing(row)) {
      double surprise = Math.min(surprises[row], longestOutage(row));
      survived[row] = (float) Math.max(surprise, 0.99 * survived[row]);
      endRun(row);
    }
    // The misses of a dead device say nothing of the link that it will come back on.
    if (surprises[row] <= longestOutage(row)) {
      polls[row] = (short) Math.min(MEMORY, polls[row] + 1);
      shares[row] += (outcome - shares[row]) / polls[row];
    }
  }

  /** A poll that was counted as a miss has delivered after all. */
  void withdrawMiss(int row) {
    shares[row] = Math.min(1, shares[row] + 1f / polls[row]);
    if (isMissing(row)) {
      firstShares[row] = Math.min(1, firstShares[row] + 1f / firstPolls[row]);
      endRun(row);
    }
  }

  private void endRun(int row) {
    misses[row] = 0;
    surprises[row] = 0;
  }

  /** The chance of a delivery that a miss is judged against. */
  private double claimedP(int row) {
    double p =
        agreesWithStatedP(row)
            ? sources.statedP(row)
            : Math.max(WORST_P, Math.min(shares[row], polls[row] / (polls[row] + 1.0)));
    return Math.min(BEST_P, p);
  }

  /** The surprise up to which a run of misses may still be an outage. */
  private double longestOutage(int row) {
    return 10 + 3 * survived[row];
  }

  /** Whether the last poll missed. */
  boolean isMissing(int row) {
    return misses[row] > 0;
  }

  double p(int row) {
    return shares[row];
  }

  double nextPollP(int row) {
    return isMissing(row) ? shares[row] : firstShares[row];
  }

  /** Whether there is a stated {@code p}, and chance explains both the share and the run. */
  boolean agreesWithStatedP(int row) {
    double p = sources.statedP(row);
    return p != Source.UNSTATED
        && surprises[row] < IMPLAUSIBLE
        && Math.abs(shares[row] - p) * polls[row] <= 3.5 * Math.sqrt(polls[row] * p * (1 - p)) + 2;
  }

  /** How many slots of its age a source wins back as a claim in each slot after a miss. */
  float retryPace(int row) {
    double pace =
        survived[row] >= OUTAGE
            ? OUTAGE_PACE
            : FULL_PACE * shares[row] / (1 + surprises[row] / HALVING_SURPRISE);
    double beyondOutage = Math.max(0, surprises[row] - longestOutage(row));
    return (float) (pace * StrictMath.exp(-beyondOutage / HALVING_SURPRISE));
  }

  /** A source with next to no deliveries has no record to be surprised by, so its misses count. */
  boolean suspectsDead(int row) {
    double deliveries = Math.max(1, shares[row] * polls[row]);
    return surprises[row] >= IMPLAUSIBLE
        || (misses[row] >= 10 * deliveries && !agreesWithStatedP(row));
  }

  /** Gives a row's beliefs to today's rule. */
  void handTo(LinkBeliefs links, int row, boolean heard) {
    links.adopt(row, shares[row], polls[row], heard, misses[row], survived[row], suspectsDead(row));
  }

  void read(int row, ByteReader in) {
    shares[row] = (float) in.readDouble();
    polls[row] = (short) in.readInt();
    firstShares[row] = (float) in.readDouble();
    firstPolls[row] = (byte) in.readInt();
    misses[row] = (byte) in.readInt();
    surprises[row] = (float) in.readDouble();
    survived[row] = (float) in.readDouble();
  }
}
