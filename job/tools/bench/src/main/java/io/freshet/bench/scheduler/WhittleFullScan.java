package io.freshet.bench.scheduler;

import io.freshet.bench.Workload;
import io.freshet.core.fleet.Source;
import java.util.Arrays;
import java.util.List;

/**
 * The baseline for {@code whittle}: computes every source's index in every slot, as in the paper.
 * To be as fast as possible it assumes linear costs, for which the index is quadratic in the age.
 */
final class WhittleFullScan implements SlotDecider {
  private final double[] quadratic;
  private final double[] linear;
  private final double[] sampleSlot;
  private final double[] p;

  /** The highest indices found so far in this slot, as a min-heap. */
  private final double[] bestIndex;

  private final int[] bestRow;

  WhittleFullScan(Workload workload) {
    List<Source> sources = workload.sources(Source.DEFAULT_CELL);
    quadratic =
        sources.stream().mapToDouble(source -> source.cost().weight() * source.p() / 2).toArray();
    linear =
        sources.stream()
            .mapToDouble(source -> source.cost().weight() * (2 - source.p()) / 2)
            .toArray();
    sampleSlot = sources.stream().mapToDouble(source -> -1).toArray();
    p = sources.stream().mapToDouble(Source::p).toArray();
    bestIndex = new double[workload.budget()];
    bestRow = new int[workload.budget()];
  }

  @Override
  public int runSlot(long slot) {
    return bestRow.length == 1 ? pollBest(slot) : pollSeveral(slot);
  }

  private int pollBest(long slot) {
    double now = (double) slot;
    double highest = -1;
    int best = 0;
    for (int row = 0; row < sampleSlot.length; row++) {
      double index = index(row, now);
      if (index > highest) {
        highest = index;
        best = row;
      }
    }
    sampleSlot[best] = PollOutcomes.delivers(slot, best, p[best]) ? now : sampleSlot[best];
    return best;
  }

  private int pollSeveral(long slot) {
    double now = (double) slot;
    Arrays.fill(bestIndex, -1);
    for (int row = nextAbove(-1, 0, now);
        row < sampleSlot.length;
        row = nextAbove(bestIndex[0], row + 1, now)) {
      replaceHeapRoot(row, index(row, now));
    }
    for (int row : bestRow) {
      sampleSlot[row] = PollOutcomes.delivers(slot, row, p[row]) ? now : sampleSlot[row];
    }
    return bestRow[0];
  }

  /** The next source with an index above the cut-off. The loop only reads, so it gets unrolled. */
  private int nextAbove(double cutOff, int from, double now) {
    for (int row = from; row < sampleSlot.length; row++) {
      if (index(row, now) > cutOff) {
        return row;
      }
    }
    return sampleSlot.length;
  }

  private double index(int row, double now) {
    double age = now - sampleSlot[row];
    return age * (quadratic[row] * age + linear[row]);
  }

  private void replaceHeapRoot(int row, double index) {
    int at = 0;
    for (int child = 1; child < bestIndex.length; child = 2 * at + 1) {
      child += child + 1 < bestIndex.length && bestIndex[child + 1] < bestIndex[child] ? 1 : 0;
      if (bestIndex[child] >= index) {
        break;
      }
      bestIndex[at] = bestIndex[child];
      bestRow[at] = bestRow[child];
      at = child;
    }
    bestIndex[at] = index;
    bestRow[at] = row;
  }
}
