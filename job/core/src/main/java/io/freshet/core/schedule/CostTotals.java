package io.freshet.core.schedule;

import io.freshet.core.message.Airtime;
import io.freshet.core.message.Metrics;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/** Costs, ages and deliveries, summed over sources and slots. */
public final class CostTotals {
  private final CompensatedSum cost = new CompensatedSum();
  private final CompensatedSum ages = new CompensatedSum();
  private double sourceSlots;
  private long maxAge;
  private long delivered;
  private long answered;

  /** Adds the slots in which one source's age rose from {@code from} through {@code to}. */
  void addRun(double runCost, long from, long to) {
    cost.add(runCost);
    ages.add((to - from + 1.0) * (from + to) / 2);
    sourceSlots += (double) (to - from + 1);
    maxAge = Math.max(maxAge, to);
  }

  void addDelivery(boolean answersPoll) {
    delivered++;
    answered += answersPoll ? 1 : 0;
  }

  CostTotals add(CostTotals other) {
    cost.add(other.cost);
    ages.add(other.ages);
    sourceSlots += other.sourceSlots;
    maxAge = Math.max(maxAge, other.maxAge);
    delivered += other.delivered;
    answered += other.answered;
    return this;
  }

  CostTotals copy() {
    return new CostTotals().add(this);
  }

  Metrics.Figures figures(long slots, long polls, Airtime airtime) {
    return new Metrics.Figures(
        slots,
        cost.value(),
        sourceSlots == 0 ? 0 : ages.value() / sourceSlots,
        maxAge,
        polls,
        delivered,
        answered,
        airtime);
  }

  void write(ByteWriter out) {
    cost.write(out);
    ages.write(out);
    out.writeDouble(sourceSlots).writeLong(maxAge).writeLong(delivered).writeLong(answered);
  }

  static CostTotals read(ByteReader in) {
    CostTotals totals = new CostTotals();
    totals.cost.read(in);
    totals.ages.read(in);
    totals.sourceSlots = in.readDouble();
    totals.maxAge = in.readLong();
    totals.delivered = in.readLong();
    totals.answered = in.readLong();
    return totals;
  }
}
