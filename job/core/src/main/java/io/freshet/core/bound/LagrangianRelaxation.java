package io.freshet.core.bound;

import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.index.ThresholdPolicy;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Lagrangian relaxation of a cell: the budget is replaced by a charge for each poll, so each
 * source can be solved alone. Identical sources form one kind, which is solved once.
 */
final class LagrangianRelaxation {
  private static final int BLOCK = 1024;

  private final DecoupledProblemWithRules[] kinds;
  private final int[] counts;

  /** The optimal thresholds at one charge, with their total cost and polls per slot. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Solution(double charge, long[] thresholds, double cost, double polls) {}

  private LagrangianRelaxation(DecoupledProblemWithRules[] kinds, int[] counts) {
    this.kinds = kinds;
    this.counts = counts;
  }

  static LagrangianRelaxation of(List<SourceGroup> groups) {
    Map<DecoupledProblemWithRules, Integer> counts = new LinkedHashMap<>();
    groups.forEach(
        group ->
            counts.merge(
                DecoupledProblemWithRules.of(group.template()), group.size(), Integer::sum));
    return new LagrangianRelaxation(
        counts.keySet().toArray(DecoupledProblemWithRules[]::new),
        counts.values().stream().mapToInt(Integer::intValue).toArray());
  }

  int kinds() {
    return kinds.length;
  }

  /** The budget per slot that all sources together would use if polls were free. */
  double demand() {
    return IntStream.range(0, kinds.length).mapToDouble(i -> counts[i] * kinds[i].demand()).sum();
  }

  /** A smaller problem that keeps only one in {@code stride} of the distinct sources. */
  LagrangianRelaxation sample(int stride) {
    int[] taken = IntStream.range(0, kinds.length / stride).map(i -> i * stride).toArray();
    return new LagrangianRelaxation(
        Arrays.stream(taken).mapToObj(i -> kinds[i]).toArray(DecoupledProblemWithRules[]::new),
        Arrays.stream(taken).map(i -> counts[i]).toArray());
  }

  /**
   * Solves every kind at a charge. Thresholds never fall as the charge rises, so the solutions at a
   * lower and a higher charge, where known, narrow the search.
   */
  Solution solve(double charge, @Nullable Solution lower, @Nullable Solution higher) {
    Solution nearest =
        lower == null || (higher != null && higher.charge / charge < charge / lower.charge)
            ? higher
            : lower;
    long[] thresholds = new long[kinds.length];
    int blocks = (kinds.length + BLOCK - 1) / BLOCK;
    double[] costs = new double[blocks];
    double[] polls = new double[blocks];
    // Sums by fixed blocks, so that the last digit does not depend on the number of cores.
    IntStream.range(0, blocks)
        .parallel()
        .forEach(
            block -> {
              long guess = 1;
              for (int i = block * BLOCK; i < Math.min(kinds.length, (block + 1) * BLOCK); i++) {
                guess =
                    kinds[i].threshold(
                        charge,
                        lower == null ? 1 : lower.thresholds[i],
                        higher == null ? ThresholdPolicy.NEVER : higher.thresholds[i],
                        nearest == null ? guess : nearest.thresholds[i]);
                ThresholdPolicy best = kinds[i].pollingFrom(guess);
                thresholds[i] = best.age();
                costs[block] += counts[i] * best.meanCost();
                polls[block] += counts[i] * best.pollRate();
              }
            });
    return new Solution(charge, thresholds, Arrays.stream(costs).sum(), Arrays.stream(polls).sum());
  }
}
