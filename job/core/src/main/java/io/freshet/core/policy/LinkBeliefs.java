package io.freshet.core.policy;

import io.freshet.core.fleet.Source;
import io.freshet.core.state.PagedRows;

/**
 * Estimates from the receipts whether each source's link is up, in an outage, or dead.
 *
 * <p>While it is up it delivers with a probability {@code p}, whose posterior is a Beta
 * distribution over the counted deliveries and misses. A <b>run</b> of consecutive misses is judged
 * by its chance under that posterior: after one delivery in 60 tries, 200 misses are unremarkable.
 * Runs are measured in <b>gaps</b>, the {@code 1/p} polls that a delivery usually takes. See
 * docs/adaptive.md.
 */
public final class LinkBeliefs {
  /** The counts are scaled down to this many deliveries, so that old evidence fades. */
  private static final double REMEMBERED_DELIVERIES = 200;

  /**
   * The pseudo-count of deliveries, and of misses, in the prior of a link with no stated {@code p}.
   */
  private static final double PRIOR = 0.35;

  /** The prior odds against an outage are this number plus the deliveries since the last outage. */
  private static final double OUTAGE_EVERY = 20;

  /** Consecutive misses count as an outage if the chance that the link was up is below this. */
  private static final double OUTAGE_BELOW_UP_CHANCE = 0.1;

  /**
   * Consecutive misses beyond this many times {@code 1/p} are blamed on a short outage, and do not
   * lower the estimate of {@code p}.
   */
  private static final double COUNTED_GAPS = 1.5;

  /**
   * An outage is expected to last up to this many times {@code 1/p} polls, plus {@link
   * #OUTAGE_GROWTH} times the longest outage that the link has recovered from.
   */
  private static final double USUAL_OUTAGE_GAPS = 5;

  private static final double OUTAGE_GROWTH = 9;

  /**
   * A radio at the edge of its range has long outages, so on the weakest links an outage is
   * expected to last longer by this many times {@code 1/p} polls.
   */
  private static final double WEAK_OUTAGE_GAPS = 120;

  /** How fast the chance that a device is alive falls once its outage is longer than expected. */
  private static final double ALIVE_DECAY = 0.5;

  /**
   * At most this many misses before a link's first delivery count toward its estimate of {@code p},
   * since there is no earlier delivery rate by which to tell them from an outage.
   */
  private static final double MOST_FIRST_MISSES = 20;

  /**
   * A link's retries are rationed if its delivery rate would be below this even with {@link
   * #LUCKY_DELIVERIES} more deliveries.
   */
  private static final double FAINT_RATE = 0.008;

  private static final double LUCKY_DELIVERIES = 3;

  /**
   * At most this many misses before a link's first delivery count toward its delivery rate. That is
   * enough to bring the rate down to {@link #FAINT_RATE}.
   */
  private static final double MOST_FIRST_LOSSES = 1 / FAINT_RATE;

  /** Evidence is implausible if its chance is below e^-14, which is about one in a million. */
  private static final double IMPLAUSIBLE = 14;

  /** A stated {@code p} is capped at this, so that a single miss never proves a device dead. */
  private static final double BEST_P = 0.98;

  private final SourceTable sources;
  private final PagedRows.Float32 deliveries;

  /** The misses that happened while the link was up, not counting the current consecutive ones. */
  private final PagedRows.Float32 misses;

  /** All misses, including the latest and those in outages, except while the device seemed dead. */
  private final PagedRows.Float32 losses;

  /** The misses since the last delivery, or minus the deliveries since the last miss. */
  private final PagedRows.Int32 runs;

  /** How many of the current consecutive misses have been added to {@link #losses}. */
  private final PagedRows.Float32 counted;

  /**
   * The longest outage that the link has recovered from, in units of {@code 1/p} polls. It decays
   * slowly, and is negative before the first delivery.
   */
  private final PagedRows.Float32 survived;

  /** The deliveries since the last outage ended. */
  private final PagedRows.Count sinceOutage;

  LinkBeliefs(SourceTable sources, PagedRows rows) {
    this.sources = sources;
    deliveries = rows.new Float32();
    misses = rows.new Float32();
    losses = rows.new Float32();
    runs = rows.new Int32();
    counted = rows.new Float32();
    survived = rows.new Float32();
    sinceOutage = rows.new Count();
  }

  void reset(int row) {
    takePrior(row);
    runs.set(row, 0);
    survived.set(row, -1);
    sinceOutage.set(row, 0);
  }

  /** Resets the counts to the prior. A stated {@code p} counts as much as two polls. */
  void takePrior(int row) {
    double p = sources.statedP(row);
    deliveries.set(row, (float) (p == Source.UNSTATED ? PRIOR : 2 * p));
    misses.set(row, (float) (p == Source.UNSTATED ? 0 : 2 * (1 - p)));
    losses.set(row, misses.get(row));
    counted.set(row, 0);
  }

  /**
   * Adds to the count of consecutive misses. A negative change takes misses back after an outage of
   * the whole link.
   */
  void addMisses(int row, int change) {
    if (change == 0) {
      return;
    }
    runs.set(row, (int) Math.max(0, Math.min(Integer.MAX_VALUE, (long) run(row) + change)));
    double most =
        agreesWithStatedP(row)
            ? run(row)
            : hasDelivered(row) ? longestOutage(row) / upP(row) : MOST_FIRST_LOSSES;
    float now = (float) Math.min(run(row), most);
    losses.set(row, Math.max(0, losses.get(row) + now - counted.get(row)));
    counted.set(row, now);
  }

  void addDelivery(int row) {
    boolean trusted = agreesWithStatedP(row);
    boolean endsOutage = run(row) > 0 && !trusted && upChance(row) < OUTAGE_BELOW_UP_CHANCE;
    sinceOutage.set(row, endsOutage ? 0 : sinceOutage.get(row) + 1);
    if (hasDelivered(row)) {
      double outage = endsOutage ? Math.min(gapsMissed(row), longestOutage(row)) : 0;
      survived.set(
          row, (float) Math.max(outage, (1 - 1 / REMEMBERED_DELIVERIES) * survived.get(row)));
      misses.set(row, misses.get(row) + (float) Math.min(run(row), COUNTED_GAPS / upP(row)));
    } else {
      survived.set(row, 0);
      misses.set(row, misses.get(row) + (float) Math.min(run(row), MOST_FIRST_MISSES));
      deliveries.set(row, trusted || run(row) == 0 ? deliveries.get(row) : 0);
    }
    runs.set(row, Math.max(-Short.MAX_VALUE, Math.min(0, runs.get(row)) - 1));
    counted.set(row, 0);
    deliveries.set(row, deliveries.get(row) + 1);
    // An unlikely streak of deliveries suggests that the link was repaired, so halve its misses.
    if (runs.get(row) < -1
        && losses.get(row) > 1
        && !trusted
        && runs.get(row) * StrictMath.log(share(row)) > IMPLAUSIBLE) {
      misses.set(row, misses.get(row) / 2);
      losses.set(row, losses.get(row) / 2);
    }
    float kept = (float) Math.min(1, REMEMBERED_DELIVERIES / deliveries.get(row));
    deliveries.set(row, deliveries.get(row) * kept);
    misses.set(row, misses.get(row) * kept);
    losses.set(row, losses.get(row) * kept);
  }

  /** A poll that was counted as a miss has delivered after all. */
  void withdrawMiss(int row) {
    if (run(row) > 0) {
      addMisses(row, -1);
    } else {
      misses.set(row, Math.max(0, misses.get(row) - 1));
      losses.set(row, Math.max(0, losses.get(row) - 1));
    }
    addDelivery(row);
  }

  /** The misses since the last delivery. */
  int run(int row) {
    return Math.max(0, runs.get(row));
  }

  boolean hasDelivered(int row) {
    return survived.get(row) >= 0;
  }

  /** The share of polls that have got through. */
  double share(int row) {
    return (double) deliveries.get(row) / (deliveries.get(row) + losses.get(row));
  }

  /** Whether the link almost certainly delivers less than 1% of its polls. */
  boolean isFaint(int row) {
    return deliveries.get(row) + LUCKY_DELIVERIES
        < FAINT_RATE * (deliveries.get(row) + losses.get(row) - counted.get(row) + run(row));
  }

  /**
   * The estimate of {@code p}, in which each miss since the last delivery is weighted by the chance
   * that the link was up.
   */
  double pGiven(int row, double upChance) {
    return deliveries.get(row) / (deliveries.get(row) + misses.get(row) + upChance * run(row));
  }

  /** The estimate of {@code p} from before the current consecutive misses. */
  double upP(int row) {
    return deliveries.get(row) / (deliveries.get(row) + misses.get(row) + PRIOR);
  }

  /** The consecutive misses, as a multiple of the polls that a delivery usually takes. */
  double gapsMissed(int row) {
    return run(row) * upP(row);
  }

  /** The chance, by Bayes' rule, that the link was up during all of the consecutive misses. */
  double upChance(int row) {
    double odds = (OUTAGE_EVERY + sinceOutage.get(row)) * StrictMath.exp(-surprise(row));
    return odds / (odds + 1);
  }

  /**
   * The chance that the device is still alive: 1 during an outage of expected length, and then
   * falling.
   */
  double aliveChance(int row) {
    return StrictMath.exp(-ALIVE_DECAY * Math.max(0, gapsMissed(row) / longestOutage(row) - 1));
  }

  /** Whether the source states a {@code p} that its deliveries and misses are consistent with. */
  boolean agreesWithStatedP(int row) {
    double p = sources.statedP(row);
    double polls = deliveries.get(row) + losses.get(row);
    return p != Source.UNSTATED
        && !isImplausibleAtStatedP(row)
        && Math.abs(deliveries.get(row) - p * polls) <= 3.5 * Math.sqrt(polls * p * (1 - p)) + 2;
  }

  /**
   * Whether the misses since the last delivery are too unlikely or too many for a live device. With
   * few deliveries to judge by, only their number tells.
   */
  boolean suspectsDead(int row) {
    return run(row) > 0
        && !agreesWithStatedP(row)
        && (hasDelivered(row)
            ? Math.max(surprise(row), gapsMissed(row)) >= IMPLAUSIBLE
            : run(row) >= 10);
  }

  private boolean isImplausibleAtStatedP(int row) {
    return run(row) > 0
        && run(row) * -StrictMath.log1p(-Math.min(BEST_P, sources.statedP(row))) >= IMPLAUSIBLE;
  }

  /**
   * Minus the logarithm of the chance that a link that is up has all the misses since the last
   * delivery. Under the Beta posterior each miss makes the next likelier, so this is the sum of
   * {@code log(1 + deliveries / (misses + k))}: exact for the first miss, an integral for the rest.
   */
  private double surprise(int row) {
    double d = deliveries.get(row);
    double m = misses.get(row) + PRIOR;
    double first = StrictMath.log1p(d / m);
    return run(row) == 1 ? first : first + integral(d, m + run(row) - 0.5) - integral(d, m + 0.5);
  }

  private static double integral(double d, double m) {
    return m * StrictMath.log1p(d / m) + d * StrictMath.log(m + d);
  }

  private double longestOutage(int row) {
    double loss = 1 - upP(row);
    return USUAL_OUTAGE_GAPS
        + WEAK_OUTAGE_GAPS * loss * loss * loss * loss
        + OUTAGE_GROWTH * Math.max(0, survived.get(row));
  }

  /**
   * Converts the estimates of release 0.1.0. The learned {@code p} is kept, and the count of
   * consecutive misses is adjusted until {@link #suspectsDead} equals {@code suspected}.
   */
  public void adopt(
      int row, double p, int polls, boolean heard, int run, double surprise, boolean suspected) {
    deliveries.set(row, (float) (p * polls));
    losses.set(row, (float) ((1 - p) * polls));
    double outage =
        surprise < IMPLAUSIBLE / 2 ? 0 : surprise * p / -StrictMath.log1p(-Math.min(BEST_P, p));
    survived.set(row, heard ? (float) outage : -1);
    runs.set(row, run);
    counted.set(row, Math.min(losses.get(row), (float) run));
    misses.set(row, losses.get(row) - counted.get(row));
    while (suspectsDead(row) != suspected && runs.get(row) < Integer.MAX_VALUE / 2) {
      runs.set(row, runs.get(row) + (suspected ? 1 + runs.get(row) / 8 : -1));
      counted.set(row, Math.min(counted.get(row), (float) runs.get(row)));
    }
  }
}
