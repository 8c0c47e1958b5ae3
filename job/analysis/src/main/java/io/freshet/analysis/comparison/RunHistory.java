package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.SourceStatistics;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The course of one run, for charts: the cost in each stretch of slots, and the last teeth of each
 * source's age. Its size does not grow with the length of the run.
 */
public final class RunHistory {
  private static final int MOST_STRETCHES = 200;
  private static final int MOST_TEETH = 300;

  private final long slots;
  private final CostMeasure measure;
  private final long stretch;
  private final double[] costs;
  private final int teeth;
  private final Int2ObjectOpenHashMap<LongArrayList> ages = new Int2ObjectOpenHashMap<>();

  /** From this slot on the age grows from this value. Age 0 says that the source has left. */
  public record Tooth(long slot, long age) {}

  RunHistory(long slots, int sources, CostMeasure measure) {
    this.slots = slots;
    this.measure = measure;
    this.stretch = stretchOf(slots, sources);
    this.costs = new double[(int) ((slots + stretch - 1) / stretch)];
    this.teeth = Math.max(4, Math.min(MOST_TEETH, 1_000_000 / sources));
  }

  /** Each stretch visits every source, so large fleets get fewer. */
  static long stretchOf(long slots, int sources) {
    int wanted = Math.max(20, Math.min(MOST_STRETCHES, 10_000_000 / Math.max(1, sources)));
    return Math.max(1, (slots + wanted - 1) / wanted);
  }

  /** How many slots each stretch has; the last may have fewer. */
  public long stretch() {
    return stretch;
  }

  /** The fleet's mean cost in each stretch, by the comparison's {@link CostMeasure}. */
  public double[] meanCosts() {
    return IntStream.range(0, costs.length)
        .mapToDouble(i -> measure.inStretch(i, costs[i]) / Math.min(stretch, slots - i * stretch))
        .toArray();
  }

  /** The last teeth of a source, known by its place in the results. */
  public List<Tooth> teeth(int source) {
    LongArrayList own = ages.getOrDefault(source, new LongArrayList());
    return IntStream.range(Math.max(0, own.size() / 2 - teeth), own.size() / 2)
        .mapToObj(i -> new Tooth(own.getLong(2 * i), own.getLong(2 * i + 1)))
        .toList();
  }

  /** Follows a cell whose first source has the place {@code first}. */
  void watch(int first, SourceStatistics scorecard) {
    scorecard.watch(
        source -> measure.counts(first + source),
        (source, slot, age) -> {
          LongArrayList own = ages.computeIfAbsent(first + source, key -> new LongArrayList(2));
          if (own.size() == 4 * teeth) {
            own.removeElements(0, 2 * teeth);
          }
          own.add(slot);
          own.add(age);
        });
  }

  /** The first slot of the next stretch. */
  long nextStretchAfter(long slot) {
    return (slot / stretch + 1) * stretch;
  }

  /**
   * Call it before the polls of each stretch's first slot, and with the number of slots after the
   * last.
   */
  void reach(long slot, SourceStatistics scorecard) {
    if (slot > 0 && (slot % stretch == 0 || slot == slots)) {
      costs[(int) ((slot - 1) / stretch)] += scorecard.lap(slot);
    }
  }
}
