package io.freshet.core.cost.piecewise;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.ToDoubleFunction;

/**
 * Finds the first of up to 2^53 ages that satisfies a condition, by branch and bound.
 *
 * <p>Ranges that interval arithmetic rules out are dropped, and the rest are halved. If too many
 * remain, only the earliest and those likeliest to hold a match are searched further, so a match
 * can be missed.
 */
final class FirstAgeSearch {
  static final long NONE = Long.MAX_VALUE;

  private static final int KEPT_EARLIEST = 32;
  private static final int KEPT_SUSPECT = 224;

  private record AgeRange(long from, long to, double suspicion) {}

  private FirstAgeSearch() {}

  /**
   * Returns the first age in the range that satisfies {@code holds}, or {@link #NONE}.
   *
   * @param suspicion how likely a range is to contain one: at most 0 if it cannot, NaN if unknown
   */
  static long first(long from, long to, LongPredicate holds, ToDoubleFunction<Interval> suspicion) {
    long found = NONE;
    List<AgeRange> open = List.of(new AgeRange(from, to, 0));
    while (!open.isEmpty()) {
      List<AgeRange> halves = new ArrayList<>();
      for (AgeRange range : open) {
        Interval ages = new Interval((double) range.from, (double) range.to);
        double level = range.from > range.to ? 0 : suspicion.applyAsDouble(ages);
        if (level <= 0) {
          continue;
        }
        if (holds.test(range.from)) {
          found = range.from;
          break;
        }
        long middle =
            range.to > 4 * range.from
                ? (long) Math.sqrt((double) range.from * range.to)
                : (range.from + range.to) / 2;
        double rank = Double.isNaN(level) ? 0 : level;
        halves.add(new AgeRange(range.from + 1, middle, rank));
        halves.add(new AgeRange(middle + 1, range.to, rank));
      }
      open = pruned(halves);
    }
    return found;
  }

  /**
   * Cuts a long list of ranges down to the earliest, the likeliest to hold a match, and the last
   * two, which end just before the earliest match found so far.
   */
  private static List<AgeRange> pruned(List<AgeRange> all) {
    if (all.size() <= 2 * (KEPT_EARLIEST + KEPT_SUSPECT)) {
      return all;
    }
    List<AgeRange> kept = new ArrayList<>(all.subList(0, KEPT_EARLIEST));
    all.subList(KEPT_EARLIEST, all.size() - 2).stream()
        .sorted(Comparator.comparingDouble(AgeRange::suspicion).reversed())
        .limit(KEPT_SUSPECT)
        .forEach(kept::add);
    kept.addAll(all.subList(all.size() - 2, all.size()));
    kept.sort(Comparator.comparingLong(AgeRange::from));
    return kept;
  }
}
