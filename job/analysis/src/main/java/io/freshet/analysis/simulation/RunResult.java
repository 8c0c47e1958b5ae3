package io.freshet.analysis.simulation;

import io.freshet.core.message.Airtime;
import java.util.List;

/** A fleet's results under one policy. A cost that overflows a double is infinite. */
public record RunResult(String policy, long slots, List<SourceResult> sources) {
  public double meanCost() {
    return sources.stream().mapToDouble(SourceResult::meanCost).sum();
  }

  /** The mean age over all sources and all the slots in which they were present. */
  public double meanAge() {
    double present = sources.stream().mapToDouble(SourceResult::slotsPresent).sum();
    return present == 0
        ? 0
        : sources.stream().mapToDouble(source -> source.meanAge() * source.slotsPresent()).sum()
            / present;
  }

  /** Where the links' time went, if each cell had this budget. */
  public Airtime airtime(int budget) {
    long answered = sources.stream().mapToLong(source -> source.airtime().answered()).sum();
    long missed = sources.stream().mapToLong(source -> source.airtime().missed()).sum();
    double all =
        (double) slots * budget * sources.stream().map(SourceResult::cell).distinct().count();
    return new Airtime(answered, missed, (long) all - answered - missed).withoutOverdraft();
  }

  /** Whether any poll takes more than one unit. If not, the counts of polls show the airtime. */
  public boolean hasSizes() {
    return sources.stream().anyMatch(one -> one.rules().size() > 1 || one.rules().missSize() > 1);
  }

  public long polls() {
    return sources.stream().mapToLong(SourceResult::polls).sum();
  }

  public long delivered() {
    return sources.stream().mapToLong(SourceResult::delivered).sum();
  }
}
