package io.freshet.analysis.simulation;

import java.util.List;

/** How a fleet fared under one policy. Costs are infinite past the range of a double. */
public record RunResult(String policy, long slots, List<SourceResult> sources) {
  public double meanCost() {
    return sources.stream().mapToDouble(SourceResult::meanCost).sum();
  }

  /** The age averaged over source-slots. */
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
