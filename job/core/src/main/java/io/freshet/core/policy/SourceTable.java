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
  private static final int SAMPLE = 0;
  private static final int WEIGHT = 1;
  private static final int STATED_P = 2;
  private static final int WIDTH = 3;

  private final IdTable ids = new IdTable();
  private @Nullable Shape[] shapes = new Shape[0];

  /** Each row's numbers side by side, since a large fleet pays a cache miss for every array. */
  private long[] numbers = new long[0];

  public IdTable ids() {
    return ids;
  }

  public Shape shape(int row) {
    return requireNonNull(shapes[row]);
  }

  public double weight(int row) {
    return Double.longBitsToDouble(numbers[WIDTH * row + WEIGHT]);
  }

  /** The stated delivery probability, or {@link Source#UNSTATED}. */
  public double statedP(int row) {
    return Double.longBitsToDouble(numbers[WIDTH * row + STATED_P]);
  }

  /** The slot in which the freshest delivered sample was taken. */
  public long sample(int row) {
    return numbers[WIDTH * row + SAMPLE];
  }

  public long age(int row, long slot) {
    return slot - sample(row);
  }

  /** The source's Whittle index at any age and delivery probability, as a {@link Score}. */
  public long index(int row, long age, double p) {
    return shape(row).indexScore(weight(row), age, p);
  }

  /** Describes a row that {@link #ids()} has given out. */
  public void describe(int row, Cost cost, double statedP) {
    if (row >= shapes.length) {
      int capacity = ids.capacity();
      shapes = Arrays.copyOf(shapes, capacity);
      numbers = Arrays.copyOf(numbers, WIDTH * capacity);
    }
    shapes[row] = cost.shape();
    numbers[WIDTH * row + WEIGHT] = Double.doubleToLongBits(cost.weight());
    numbers[WIDTH * row + STATED_P] = Double.doubleToLongBits(statedP);
  }

  public void setSample(int row, long slot) {
    numbers[WIDTH * row + SAMPLE] = slot;
  }

  public void remove(int row) {
    ids.remove(row);
    shapes[row] = null;
  }
}
