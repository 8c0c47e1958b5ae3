package io.freshet.traces;

import io.freshet.traces.rows.RowDiagnostics;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds rows whose time lies far from all the others, as from a device with a wrong clock.
 *
 * <p>The main time range starts as the middle third of the rows. It absorbs neighbouring rows as
 * long as the gap to them is plausible: short in itself, or at most ten times the range's length.
 */
final class TimestampOutlierFilter {
  private static final int MAX_GAP_TO_LENGTH_RATIO = 10;

  private final long shortGap;
  private final long longGap;
  private final RowDiagnostics diagnostics;
  private final Long2ObjectOpenHashMap<TimeRange> buckets = new Long2ObjectOpenHashMap<>();
  private long rows;

  /**
   * The earliest and latest time in a group of rows, and their line numbers for messages. {@code
   * line} is the group's first in the input. All come from {@link RowDiagnostics#globalLine}.
   */
  static final class TimeRange {
    long first = Long.MAX_VALUE;
    long last = Long.MIN_VALUE;
    long line = Long.MAX_VALUE;
    long firstLine;
    long lastLine;
    long rows;

    private void add(long time, long itsLine, long count) {
      if (time < first) {
        first = time;
        firstLine = itsLine;
      }
      if (time > last) {
        last = time;
        lastLine = itsLine;
      }
      line = Math.min(line, itsLine);
      rows += count;
    }

    private static TimeRange of(List<TimeRange> parts) {
      TimeRange all = new TimeRange();
      for (TimeRange part : parts) {
        all.add(part.first, part.firstLine, part.rows);
        all.add(part.last, part.lastLine, 0);
        all.line = Math.min(all.line, part.line);
      }
      return all;
    }
  }

  /**
   * Creates a filter. Gaps are in the same unit as the times that are added.
   *
   * @param shortGap a gap of up to this length between rows never makes them outliers
   * @param longGap a longer gap cuts off outliers, unless the main body of rows spans even more
   */
  TimestampOutlierFilter(long shortGap, long longGap, RowDiagnostics diagnostics) {
    this.diagnostics = diagnostics;
    this.shortGap = shortGap;
    this.longGap = Math.max(shortGap, longGap);
  }

  void add(long time, long line) {
    rows++;
    buckets
        .computeIfAbsent(Math.floorDiv(time, shortGap), key -> new TimeRange())
        .add(time, diagnostics.globalLine(line), 1);
  }

  TimeRange all() {
    return TimeRange.of(List.copyOf(buckets.values()));
  }

  /**
   * Returns the time range to replay. The user is always told of outliers, which are dropped if
   * they are few.
   *
   * @param advice tells the user how to override the decision
   */
  TimeRange plausible(String what, String advice, Consumer<String> notes) {
    List<TimeRange> sorted = new ArrayList<>(buckets.values());
    sorted.sort(Comparator.comparingLong(bucket -> bucket.first));
    int low = bucketOfRank(sorted, rows / 3);
    int high = bucketOfRank(sorted, rows - 1 - rows / 3);
    while (true) {
      long length = sorted.get(high).last - sorted.get(low).first;
      if (low > 0 && isPlausible(sorted.get(low).first - sorted.get(low - 1).last, length)) {
        low--;
      } else if (high + 1 < sorted.size()
          && isPlausible(sorted.get(high + 1).first - sorted.get(high).last, length)) {
        high++;
      } else {
        break;
      }
    }
    List<TimeRange> inside = sorted.subList(low, high + 1);
    TimeRange main = TimeRange.of(inside);
    inside.clear();
    TimeRange far = TimeRange.of(sorted);
    if (far.rows == 0) {
      return main;
    }
    boolean few = far.rows <= Math.max(3, rows / 50);
    String verdict = RowDiagnostics.rows(far.rows) + (few ? " skipped for" : " kept in spite of");
    String where = (far.rows == 1 ? "" : "the first on ") + diagnostics.describe(far.line);
    notes.accept(
        "%s a %s far from all the others (%s); %s".formatted(verdict, what, where, advice));
    return few ? main : all();
  }

  private boolean isPlausible(long gap, long length) {
    return gap <= shortGap
        || gap <= length
        || (gap <= longGap && gap / MAX_GAP_TO_LENGTH_RATIO <= length);
  }

  /** Returns the index of the bucket that holds the {@code rank}-th row in time order. */
  private static int bucketOfRank(List<TimeRange> sorted, long rank) {
    int bucket = 0;
    for (long seen = sorted.get(0).rows; seen <= rank; seen += sorted.get(bucket).rows) {
      bucket++;
    }
    return bucket;
  }
}
