package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.NumberText;

/** Where a link's time went: the units of budget of answered polls, of misses, and of no poll. */
public record Airtime(long answered, long missed, long idle) {
  public static final Airtime NONE = new Airtime(0, 0, 0);

  public Airtime minus(Airtime earlier) {
    return new Airtime(answered - earlier.answered, missed - earlier.missed, idle - earlier.idle);
  }

  /** A gateway's own polls can take more than the budget. The link then had no idle time. */
  public Airtime withoutOverdraft() {
    return new Airtime(answered, missed, Math.max(0, idle));
  }

  /** The share of the link's time that so many units are. */
  public double shareOf(long units) {
    return units / Math.max(1, (double) answered + missed + idle);
  }

  /** The units that polls took, answered or not. */
  public long used() {
    return answered + missed;
  }

  /** The three shares, as in {@code 86% answered, 5% missed, 9% idle}. */
  public String describe() {
    return "%s answered, %s missed, %s idle"
        .formatted(
            NumberText.percent(shareOf(answered)),
            NumberText.percent(shareOf(missed)),
            NumberText.percent(shareOf(idle)));
  }

  public ByteWriter write(ByteWriter out) {
    return out.writeLong(answered).writeLong(missed).writeLong(idle);
  }

  /** Reads stored airtime. State formats before 3 had none. */
  public static Airtime read(ByteReader in) {
    return in.version() > 2 ? new Airtime(in.readLong(), in.readLong(), in.readLong()) : NONE;
  }
}
