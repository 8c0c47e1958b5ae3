package io.freshet.core.policy;

import io.freshet.core.message.Receipt;
import io.freshet.core.state.PagedRows;

/**
 * When each device has something new, learned from the {@code sampled} slots of its answers.
 *
 * <p>A device is taken to make a sample once a period, which a poll can fetch after a fixed lag.
 * One that samples when it is polled has period 1 and no lag. One that answers with nothing new
 * although a sample is due is overdue, and is asked less and less often.
 */
public final class SamplingPeriods {
  /** The share of its wait that a source claims before a sample is due, in case one came early. */
  private static final double EARLY_PACE = 0.3;

  private final PagedRows.Float32 periods;

  /** The least age that a new sample had when it was polled. */
  private final PagedRows.Int32 lags;

  /** The age of the freshest sample at the last poll that was answered. */
  private final PagedRows.Int32 seenAges;

  /** The answers in a row that should have held a new sample, up to 127. */
  private final PagedRows.Count overdue;

  /** Whether there has been a new sample, and so a lag. */
  private final PagedRows.Flag knowsLag;

  /**
   * Devices that sample when they are polled take no room in {@code rows}. The one field that they
   * do change is in {@code common}.
   */
  public SamplingPeriods(PagedRows rows, PagedRows common) {
    periods = rows.new Float32(1);
    lags = rows.new Int32();
    seenAges = rows.new Int32();
    overdue = rows.new Count();
    knowsLag = common.new Flag();
  }

  /** Takes over what the first rule stored. Its lag was -1 while unknown. */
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

  /** Takes a delivery, given the slot of the freshest sample before it. */
  public void hear(int row, long known, Receipt receipt) {
    if (receipt.sampled() > known) {
      int lag = clamp(receipt.polled() - receipt.sampled());
      lags.set(row, knowsLag.get(row) ? Math.min(lags.get(row), lag) : lag);
      knowsLag.set(row, true);
      learnPeriod(row, receipt.sampled() - known, lag - lags.get(row));
      seenAges.set(row, lag);
      overdue.set(row, 0);
    } else if (receipt.polled() - known > seenAges.get(row)) {
      // An answer that a later one has overtaken is old, but does not come here.
      seenAges.set(row, clamp(receipt.polled() - known));
      if (samplesDue(row, seenAges.get(row)) > 0) {
        overdue.set(row, Math.min(Byte.MAX_VALUE, overdue.get(row) + 1));
      }
    }
  }

  /**
   * Moves the period quickly up to the longest usual gap, and slowly down. A step between samples
   * may span some that nobody fetched, so it shows a long period only if a poll fell in between.
   * Otherwise the evidence is how long the sample lay unreplaced.
   */
  private void learnPeriod(int row, long step, int unreplaced) {
    float period = periods.get(row);
    float atLeast = isOverdue(row) ? (float) step : (float) Math.min(step, unreplaced + 1L);
    if (atLeast > period) {
      period += (Math.min(atLeast, 2 * period) - period) / 2;
    } else {
      // Polls that keep to the period never see a shorter step, so it also shrinks unprompted.
      period -= step < period ? (period - (float) step) / 16 : period / 1024;
    }
    periods.set(row, Math.max(1, period));
  }

  /** The slots of age that a delivery would remove now. It never falls as both arguments grow. */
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
