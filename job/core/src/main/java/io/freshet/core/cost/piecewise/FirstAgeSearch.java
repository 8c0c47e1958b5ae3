package io.freshet.core.cost.piecewise;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.ToDoubleFunction;

/**
 * Finds the first age at which something holds, among up to 2^53, by branch and bound.
 *
 * <p>Stretches that the bounds rule out are dropped, and the others are halved. Where the bounds
 * are too loose to settle it, the search keeps to the earliest stretches and the most doubtful, and
 * the others count as sampled.
 */
final class FirstAgeSearch {
  static final long NONE = Long.MAX_VALUE;

  private static final int EARLIEST = 32;
  private static final int MOST_DOUBTFUL = 224;

  private record Stretch(long from, long to, double doubt) {}

  private FirstAgeSearch() {}

  /**
   * The first age from {@code from} through {@code to} that passes the test, or {@link #NONE}.
   *
   * @param doubt how nearly it may hold in a range of ages: at most 0 if it cannot, NaN if unknown
   */
  static long first(long from, long to, LongPredicate holds, ToDoubleFunction<Interval> doubt) {
    long found = NONE;
    List<Stretch> open = List.of(new Stretch(from, to, 0));
    while (!open.isEmpty()) {
      List<Stretch> halves = new ArrayList<>();
      for (Stretch stretch : open) {
        double doubtOf =
            stretch.from > stretch.to
                ? 0
                : doubt.applyAsDouble(new Interval((double) stretch.from, (double) stretch.to));
        if (doubtOf <= 0) {
          continue;
        }
        if (holds.test(stretch.from)) {
          found = stretch.from;
          break;
        }
        long middle =
            stretch.to > 4 * stretch.from
                ? (long) Math.sqrt((double) stretch.from * stretch.to)
                : (stretch.from + stretch.to) / 2;
        double rank = Double.isNaN(doubtOf) ? 0 : doubtOf;
        halves.add(new Stretch(stretch.from + 1, middle, rank));
        halves.add(new Stretch(middle + 1, stretch.to, rank));
      }
      open = thinned(halves);
    }
    return found;
  }

  /** The last two stay too: they end just before what was found, and lead to where that begins. */
  private static List<Stretch> thinned(List<Stretch> all) {
    if (all.size() <= 2 * (EARLIEST + MOST_DOUBTFUL)) {
      return all;
    }
    List<Stretch> kept = new ArrayList<>(all.subList(0, EARLIEST));
    all.subList(EARLIEST, all.size() - 2).stream()
        .sorted(Comparator.comparingDouble(Stretch::doubt).reversed())
        .limit(MOST_DOUBTFUL)
        .forEach(kept::add);
    kept.addAll(all.subList(all.size() - 2, all.size()));
    kept.sort(Comparator.comparingLong(Stretch::from));
    return kept;
  }
}
