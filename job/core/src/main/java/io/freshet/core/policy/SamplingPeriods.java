package io.freshet.core.policy;

import io.freshet.core.message.Receipt;
import io.freshet.core.state.PagedRows;

/**
 * Learns when each device has a new sample, from the {@code sampled} slots of its answers.
 *
 * <p>A device is taken to make a sample once a period, which a poll can fetch after a fixed lag.
 * One that samples when it is polled has period 1 and no lag. One that answers with nothing new
 * although a sample is due is overdue, and is asked less and less often.
 */
public final class SamplingPeriods {
  /** Before a sample is due, this share of the wait counts as new data, in case it came early. */
  private static final double EARLY_PACE = 0.3;

  private final PagedRows.Float32 periods;

  /** The least age that a new sample had when it was polled. */
  private final PagedRows.Int32 lags;

  /** The age of the freshest sample at the last poll that was answered. */
  private final PagedRows.Int32 seenAges;

  /** How many answers in a row had no new sample although one was due, up to 127. */
  private final PagedRows.Count overdue;

  /** Whether a new sample has ever been delivered, without which the lag is unknown. */
  private final PagedRows.Flag knowsLag;

  /**
   * Declares the fields. Those in {@code rows} keep their defaults, which take no heap, for a
   * device that samples when it is polled. The one field that every device sets is in {@code
   * common}.
   */
  public SamplingPeriods(PagedRows rows, PagedRows common) {
    periods = rows.new Float32(1);
    lags = rows.new Int32();
    seenAges = rows.new Int32();
    overdue = rows.new Count();
    knowsLag = common.new Flag();
  }

  /** Converts what release 0.1.0 stored, where a lag of -1 meant unknown. */
  public void adopt(int row, float period, int lag, int seenAge, int overdueAnswers) {
    periods.set(row, period);
    lags.set(row, Math.max(0, lag));
    knowsLag.set(row, lag >= 0);
    seenAges.set(row, seenAge);
    overdue.set(row, overdueAnswers);
  }

  public void reset(int row) {
    periods.set(row, 1);
    lags.set(row, 0);
    knowsLag.set(row, false);
    seenAges.set(row, 0);
    overdue.set(row, 0);
  }

  /** Learns from a delivery. {@code known} is the slot of the freshest sample before it. */
  public void onDelivery(int row, long known, Receipt receipt) {
    if (receipt.sampled() > known) {
      int lag = clamp(receipt.polled() - receipt.sampled());
      lags.set(row, knowsLag.get(row) ? Math.min(lags.get(row), lag) : lag);
      knowsLag.set(row, true);
      learnPeriod(row, receipt.sampled() - known, lag - lags.get(row));
      seenAges.set(row, lag);
      overdue.set(row, 0);
    } else if (receipt.polled() - known > seenAges.get(row)) {
      // The answer has no new sample, and not merely because a later answer overtook it.
      seenAges.set(row, clamp(receipt.polled() - known));
      if (samplesDue(row, seenAges.get(row)) > 0) {
        overdue.set(row, Math.min(Byte.MAX_VALUE, overdue.get(row) + 1));
      }
    }
  }

  /**
   * Moves the estimated period quickly up and slowly down. The step between two fetched samples may
   * span others that nobody fetched, so it proves a long period only if a poll in between found
   * nothing new. Otherwise the evidence is how long the fetched sample had been the newest.
   */
  private void learnPeriod(int row, long step, int unreplaced) {
    float period = periods.get(row);
    float atLeast = isOverdue(row) ? (float) step : (float) Math.min(step, unreplaced + 1L);
    if (atLeast > period) {
      period += (Math.min(atLeast, 2 * period) - period) / 2;
    } else {
      // Polls at the estimated period can never reveal a shorter one, so it also shrinks by itself.
      period -= step < period ? (period - (float) step) / 16 : period / 1024;
    }
    periods.set(row, Math.max(1, period));
  }

  /**
   * By how many slots a delivery now would lower the age. It never falls as {@code age} and {@code
   * wait} grow.
   */
  public double gain(int row, long age, long wait) {
    if (isOverdue(row)) {
      return Math.min((double) (age - lag(row)), wait * (2 / (1 + 0.3 * overdue.get(row))));
    }
    long due = samplesDue(row, age) - samplesDue(row, seenAges.get(row));
    return Math.max((double) (due * period(row)), EARLY_PACE * wait);
  }

  /** How many samples the device should have made since one that is this old. */
  private long samplesDue(int row, long age) {
    return (age - lag(row)) / period(row);
  }

  /** Whether the device seems to take a sample when it is asked for one. */
  public boolean isOnDemand(int row) {
    return periods.get(row) == 1 && seenAges.get(row) == 0;
  }

  /** Whether the device has ever answered. */
  public boolean hasAnswered(int row) {
    return knowsLag.get(row) || seenAges.get(row) > 0;
  }

  public boolean isOverdue(int row) {
    return overdue.get(row) > 0;
  }

  public int lag(int row) {
    return lags.get(row);
  }

  private long period(int row) {
    return (long) Math.ceil(periods.get(row));
  }

  private static int clamp(long slots) {
    return (int) Math.max(0, Math.min(Integer.MAX_VALUE, slots));
  }
}
