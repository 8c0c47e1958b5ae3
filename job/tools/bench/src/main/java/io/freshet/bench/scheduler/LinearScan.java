package io.freshet.bench.scheduler;

import io.freshet.bench.Workload;
import io.freshet.core.fleet.Source;
import java.util.Arrays;
import java.util.List;

/**
 * The baseline for {@code whittle}: the paper's scan of every source, as tight as it can be made.
 * It knows that costs are linear, so an index is two products over three primitive arrays.
 */
final class LinearScan implements SlotDecider {
  private final double[] quadratic;
  private final double[] linear;
  private final double[] sample;
  private final double[] p;

  /** The best so far, as a heap with the worst at its root. */
  private final double[] bestIndex;

  private final int[] bestRow;

  LinearScan(Workload workload) {
    List<Source> sources = workload.sources(Source.DEFAULT_CELL);
    quadratic =
        sources.stream().mapToDouble(source -> source.cost().weight() * source.p() / 2).toArray();
    linear =
        sources.stream()
            .mapToDouble(source -> source.cost().weight() * (2 - source.p()) / 2)
            .toArray();
    sample = sources.stream().mapToDouble(source -> -1).toArray();
    p = sources.stream().mapToDouble(Source::p).toArray();
    bestIndex = new double[workload.budget()];
    bestRow = new int[workload.budget()];
  }

  @Override
  public int play(long slot) {
    return bestRow.length == 1 ? playOne(slot) : playMany(slot);
  }

  private int playOne(long slot) {
    double now = (double) slot;
    double highest = -1;
    int best = 0;
    for (int row = 0; row < sample.length; row++) {
      double index = index(row, now);
      if (index > highest) {
        highest = index;
        best = row;
      }
    }
    sample[best] = RandomLinks.delivers(slot, best, p[best]) ? now : sample[best];
    return best;
  }

  private int playMany(long slot) {
    double now = (double) slot;
    Arrays.fill(bestIndex, -1);
    for (int row = nextAbove(-1, 0, now);
        row < sample.length;
        row = nextAbove(bestIndex[0], row + 1, now)) {
      keep(row, index(row, now));
    }
    for (int row : bestRow) {
      sample[row] = RandomLinks.delivers(slot, row, p[row]) ? now : sample[row];
    }
    return bestRow[0];
  }

  /** The inner loop has no call and no store, so the JIT compiler unrolls it. */
  private int nextAbove(double cutOff, int from, double now) {
    for (int row = from; row < sample.length; row++) {
      if (index(row, now) > cutOff) {
        return row;
      }
    }
    return sample.length;
  }

  private double index(int row, double now) {
    double age = now - sample[row];
    return age * (quadratic[row] * age + linear[row]);
  }

  private void keep(int row, double index) {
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
