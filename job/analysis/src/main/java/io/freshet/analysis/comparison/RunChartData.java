package io.freshet.analysis.comparison;

import io.freshet.analysis.simulation.SourceStatistics;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Records one run for the report's charts: the cost in each bucket of consecutive slots, and each
 * source's latest age resets. Its memory does not grow with the length of the run.
 */
public final class RunChartData {
  private static final int MAX_BUCKETS = 200;
  private static final int MAX_AGE_RESETS = 300;

  private final long slots;
  private final PolicyRankingCost measure;
  private final long bucketSlots;
  private final double[] costs;
  private final int ageResets;
  private final Int2ObjectOpenHashMap<LongArrayList> ages = new Int2ObjectOpenHashMap<>();

  /** A slot in which a source's age was reset, and the new age, which is 0 if the source left. */
  public record AgeReset(long slot, long age) {}

  RunChartData(long slots, int sources, PolicyRankingCost measure) {
    this.slots = slots;
    this.measure = measure;
    this.bucketSlots = bucketSlotsFor(slots, sources);
    this.costs = new double[(int) ((slots + bucketSlots - 1) / bucketSlots)];
    this.ageResets = Math.max(4, Math.min(MAX_AGE_RESETS, 1_000_000 / sources));
  }

  /**
   * Returns how many slots make up one time bucket of the cost chart. Summing a bucket's cost
   * visits every source, so a large fleet gets fewer and longer buckets.
   */
  static long bucketSlotsFor(long slots, int sources) {
    int wanted = Math.max(20, Math.min(MAX_BUCKETS, 10_000_000 / Math.max(1, sources)));
    return Math.max(1, (slots + wanted - 1) / wanted);
  }

  /** The number of slots in each bucket; the last bucket may have fewer. */
  public long bucketSlots() {
    return bucketSlots;
  }

  /**
   * Returns the fleet's mean cost in each bucket, by the comparison's {@link PolicyRankingCost}.
   */
  public double[] meanCosts() {
    return IntStream.range(0, costs.length)
        .mapToDouble(
            i -> measure.inBucket(i, costs[i]) / Math.min(bucketSlots, slots - i * bucketSlots))
        .toArray();
  }

  /** Returns the latest age resets of the source with this fleet-wide index. */
  public List<AgeReset> ageResets(int source) {
    LongArrayList own = ages.getOrDefault(source, new LongArrayList());
    return IntStream.range(Math.max(0, own.size() / 2 - ageResets), own.size() / 2)
        .mapToObj(i -> new AgeReset(own.getLong(2 * i), own.getLong(2 * i + 1)))
        .toList();
  }

  /** Starts to record a cell. {@code first} is the fleet-wide index of its first source. */
  void watch(int first, SourceStatistics statistics) {
    statistics.watch(
        source -> measure.counts(first + source),
        (source, slot, age) -> {
          LongArrayList own = ages.computeIfAbsent(first + source, key -> new LongArrayList(2));
          if (own.size() == 4 * ageResets) {
            own.removeElements(0, 2 * ageResets);
          }
          own.add(slot);
          own.add(age);
        });
  }

  /** Returns the first slot of the next bucket. */
  long nextBucketAfter(long slot) {
    return (slot / bucketSlots + 1) * bucketSlots;
  }

  /**
   * Records the cost of the time bucket that ends just before {@code slot}, if one does. Call it
   * before the slot's polls, and once more with the run's length after the last slot.
   */
  void reach(long slot, SourceStatistics statistics) {
    if (slot > 0 && (slot % bucketSlots == 0 || slot == slots)) {
      costs[(int) ((slot - 1) / bucketSlots)] += statistics.lap(slot);
    }
  }
}
