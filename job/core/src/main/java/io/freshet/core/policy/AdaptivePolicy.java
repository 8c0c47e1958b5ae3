package io.freshet.core.policy;

import io.freshet.core.cost.Score;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.Arrays;

/** The Whittle index for a learned {@code p}, which backs off from a source that keeps missing. */
final class AdaptivePolicy implements Policy {
  private static final int PATIENCE = 4;

  private final SourceTable sources;
  private double[] shares = new double[0];
  private int[] misses = new int[0];
  private long[] lastPolled = new long[0];

  AdaptivePolicy(SourceTable sources) {
    this.sources = sources;
  }

  @Override
  public long score(int row, long slot) {
    return misses[row] < PATIENCE
        ? sources.index(row, sources.age(row, slot), untriedP(row))
        : Score.times(
            sources.index(row, Math.max(1, slot - lastPolled[row]), 1),
            Math.max(0.01, shares[row] / misses[row]));
  }

  @Override
  public double untriedP(int row) {
    double p = sources.statedP(row);
    return p == Source.UNSTATED ? 1 : p;
  }

  @Override
  public boolean learnsFromPolls() {
    return true;
  }

  @Override
  public void resize(int capacity) {
    shares = Arrays.copyOf(shares, capacity);
    misses = Arrays.copyOf(misses, capacity);
    lastPolled = Arrays.copyOf(lastPolled, capacity);
  }

  @Override
  public void onJoin(int row) {
    shares[row] = untriedP(row);
    misses[row] = 0;
    lastPolled[row] = sources.sample(row);
  }

  @Override
  public void onReceipt(int row, Receipt receipt, boolean late) {
    if (receipt.delivered() && receipt.sampled() > sources.sample(row)) {
      shares[row] += (1 - shares[row]) / 32;
      misses[row] = 0;
    } else if (!late) {
      onTimeout(row, receipt.polled());
    }
  }

  @Override
  public void onTimeout(int row, long polled) {
    shares[row] -= shares[row] / 32;
    misses[row]++;
    lastPolled[row] = Math.max(lastPolled[row], polled);
  }

  @Override
  public double learnedP(int row) {
    return shares[row];
  }

  @Override
  public boolean suspectsDead(int row, long slot) {
    return misses[row] >= 2 * PATIENCE;
  }

  @Override
  public void write(int row, ByteWriter out) {
    out.real(shares[row]).whole(misses[row]).whole(lastPolled[row] - sources.sample(row));
  }

  @Override
  public void read(int row, ByteReader in) {
    shares[row] = in.real();
    misses[row] = in.count();
    lastPolled[row] = in.whole() + sources.sample(row);
  }
}
