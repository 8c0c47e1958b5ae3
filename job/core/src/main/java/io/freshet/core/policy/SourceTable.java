package io.freshet.core.policy;

import static java.util.Objects.requireNonNull;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.Shape;
import io.freshet.core.fleet.IdTable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What is known of each source, in columns by row. A source's age is not stored, only the slot of
 * its freshest sample, so a source that is left alone takes no work.
 */
public final class SourceTable {
  private final IdTable ids = new IdTable();
  private @Nullable Shape[] shapes = new Shape[0];
  private double[] weights = new double[0];
  private double[] statedPs = new double[0];
  private long[] samples = new long[0];

  public IdTable ids() {
    return ids;
  }

  public Shape shape(int row) {
    return requireNonNull(shapes[row]);
  }

  public double weight(int row) {
    return weights[row];
  }

  /** The stated delivery probability, or {@link Source#UNSTATED}. */
  public double statedP(int row) {
    return statedPs[row];
  }

  /** The slot in which the freshest delivered sample was taken. */
  public long sample(int row) {
    return samples[row];
  }

  public long age(int row, long slot) {
    return slot - samples[row];
  }

  /** The source's Whittle index at any age and delivery probability, as a {@link Score}. */
  public long index(int row, long age, double p) {
    return shape(row).indexScore(weights[row], age, p);
  }

  /** Describes a row that {@link #ids()} has given out. */
  public void describe(int row, Cost cost, double statedP) {
    if (row >= samples.length) {
      int capacity = ids.capacity();
      shapes = Arrays.copyOf(shapes, capacity);
      weights = Arrays.copyOf(weights, capacity);
      statedPs = Arrays.copyOf(statedPs, capacity);
      samples = Arrays.copyOf(samples, capacity);
    }
    shapes[row] = cost.shape();
    weights[row] = cost.weight();
    statedPs[row] = statedP;
  }

  public void setSample(int row, long slot) {
    samples[row] = slot;
  }

  public void remove(int row) {
    ids.remove(row);
    shapes[row] = null;
  }
}
