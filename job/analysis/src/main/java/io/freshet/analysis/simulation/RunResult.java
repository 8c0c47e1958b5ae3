package io.freshet.analysis.simulation;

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

  public long polls() {
    return sources.stream().mapToLong(SourceResult::polls).sum();
  }

  public long delivered() {
    return sources.stream().mapToLong(SourceResult::delivered).sum();
  }
}
