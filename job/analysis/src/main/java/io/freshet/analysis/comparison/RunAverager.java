package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.SourceResult;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Averages the runs of one policy, source by source and for the whole fleet. */
final class RunAverager {
  private final int runs;
  private final List<SourceResult> sums = new ArrayList<>();
  private final double[] fleetCosts;
  private final double[] fleetAges;
  private final double[] fleetSlots;

  RunAverager(int runs) {
    this.runs = runs;
    this.fleetCosts = new double[runs];
    this.fleetAges = new double[runs];
    this.fleetSlots = new double[runs];
  }

  /** Adds one run of a cell. {@code first} is the fleet-wide index of the cell's first source. */
  void add(int run, int first, List<SourceResult> cell) {
    for (int i = 0; i < cell.size(); i++) {
      SourceResult one = cell.get(i);
      fleetCosts[run] += one.meanCost();
      fleetAges[run] += one.meanAge() * one.slotsPresent();
      fleetSlots[run] += (double) one.slotsPresent();
      if (run == 0) {
        sums.add(
            new SourceResult(one.cell(), one.id(), 0, 0, one.slotsPresent(), 0, 0, one.rules()));
      }
      SourceResult sum = sums.get(first + i);
      sums.set(
          first + i,
          sum.with(
              sum.meanCost() + one.meanCost() / runs,
              sum.meanAge() + one.meanAge() / runs,
              sum.polls() + one.polls(),
              sum.delivered() + one.delivered()));
    }
  }

  /** Sets a source's cost to infinity: its true mean is infinite, whatever the runs measured. */
  void markUnbounded(int source) {
    SourceResult sum = sums.get(source);
    sums.set(
        source, sum.with(Double.POSITIVE_INFINITY, sum.meanAge(), sum.polls(), sum.delivered()));
  }

  List<PolicyOutcome.Run> runs() {
    return IntStream.range(0, runs)
        .mapToObj(
            run ->
                new PolicyOutcome.Run(
                    fleetCosts[run], fleetAges[run] / Math.max(1, fleetSlots[run])))
        .toList();
  }

  /**
   * Returns each source's means over the runs. Poll and delivery counts are whole numbers, so each
   * remainder is carried to the next source to keep the fleet's totals right.
   */
  List<SourceResult> sources() {
    List<SourceResult> means = new ArrayList<>(sums.size());
    long polls = runs / 2;
    long delivered = runs / 2;
    for (SourceResult sum : sums) {
      polls += sum.polls();
      delivered += sum.delivered();
      long ownPolls = polls / runs;
      // Deliveries may exceed polls only for a source that pushes.
      long ownDelivered =
          sum.delivered() > sum.polls() ? delivered / runs : Math.min(ownPolls, delivered / runs);
      polls -= ownPolls * runs;
      delivered -= ownDelivered * runs;
      means.add(sum.with(sum.meanCost(), sum.meanAge(), ownPolls, ownDelivered));
    }
    return means;
  }
}
