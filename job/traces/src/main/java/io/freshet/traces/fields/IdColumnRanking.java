package io.freshet.traces.fields;

import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.TimestampParser;
import io.freshet.traces.rows.ValueParser;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Ranks columns by how much their values behave like device ids. */
final class IdColumnRanking {
  private static final Pattern ID_LIKE_NAME =
      Pattern.compile(
          ".*(id|ident|identifier|name|code|key|label|no|nr|number|serial|tag)|(id|site|room|loc|place|dev|sens).*");

  private static final Pattern QUANTITY =
      Pattern.compile(
          "(temp(erature)?|hum(idity)?|pressure|lat(itude)?|lo?ng?|longitude|alt(itude)?|speed|heading|value|reading|volt(age)?|current|power|energy|batt(ery)?|rssi|snr|co2|light|state|status|level|count)\\p{L}{0,3}");

  private static final Pattern WITH_UNIT = Pattern.compile("-?[\\d.,]+(\\h\\D{1,6}|[%°]\\p{L}?)");

  /**
   * A column's values recur like device ids if, on average, a value's first and last rows are at
   * least this share of the sampled time apart. A counter's values do not.
   */
  private static final double MIN_SPAN_SHARE = 0.3;

  /** The time of each sampled row, or the row's number if the table has no time. */
  private final long[] times;

  IdColumnRanking(long[] times) {
    this.times = times;
  }

  /** Returns the columns that could hold device ids, the likeliest first. */
  List<ColumnSample> among(List<ColumnSample> columns) {
    Map<ColumnSample, Integer> scores = new LinkedHashMap<>();
    columns.stream()
        .filter(
            column ->
                !column.isMostlyEmpty()
                    && column.distinct() > 0
                    && !column.holdsFractions()
                    && !SplitDateColumns.isDatePart(column)
                    && !isQuantity(column))
        .filter(
            column ->
                !column.mostlyMatches(TimestampParser::looksLikeTime)
                    && !column.mostlyMatches(TimeFields::isTimeOfDay)
                    && !column.mostlyMatches(WITH_UNIT.asMatchPredicate()))
        .filter(
            column ->
                isText(column) || recurs(column) || (hasIdLikeName(column) && repeats(column)))
        .forEach(column -> scores.put(column, idScore(column)));
    return scores.keySet().stream()
        .sorted(Comparator.comparingInt(column -> -scores.getOrDefault(column, 0)))
        .toList();
  }

  private int idScore(ColumnSample column) {
    return (repeats(column) ? 8 : 0)
        + (hasIdLikeName(column) ? 4 : 0)
        + (column.distinct() > 1 && !isFlag(column) ? 3 : 0)
        + (isText(column) ? 2 : 0)
        + (takesTurns(column) ? 2 : 0)
        + (recurs(column) ? 1 : 0);
  }

  static boolean isText(ColumnSample column) {
    return column.mostlyMatches(
        value -> !ValueParser.isNumber(value) && ValueParser.flag(value) == ValueParser.UNREADABLE);
  }

  static boolean hasIdLikeName(ColumnSample column) {
    return FieldNameMatcher.isNamed(column, ID_LIKE_NAME);
  }

  /** Whether the column is named after a measured quantity, such as "temperature". */
  static boolean isQuantity(ColumnSample column) {
    return FieldNameMatcher.isNamed(column, QUANTITY);
  }

  static boolean isFlag(ColumnSample column) {
    return column.filled().allMatch(value -> ValueParser.flag(value) != ValueParser.UNREADABLE);
  }

  static boolean repeats(ColumnSample column) {
    return 10 * column.distinct() < 9 * column.filled().count();
  }

  /** Whether over a fifth of the rows repeat the time of another row. */
  boolean timesRepeat() {
    return 5 * Arrays.stream(times).distinct().count() < 4L * times.length;
  }

  /** Whether the column's values keep recurring over the log's time, as device ids do. */
  boolean recurs(ColumnSample column) {
    double span =
        timesByValue(column).stream()
            .mapToDouble(own -> (double) own[own.length - 1] - own[0])
            .average()
            .orElse(0);
    LongSummaryStatistics all = Arrays.stream(times).summaryStatistics();
    return times.length == 0 || span >= MIN_SPAN_SHARE * ((double) all.getMax() - all.getMin());
  }

  /** Whether each value recurs at steady intervals, as ids do and measured values do not. */
  boolean takesTurns(ColumnSample column) {
    long[] gaps =
        timesByValue(column).stream().flatMapToLong(IdColumnRanking::gapsOf).sorted().toArray();
    long[] allGaps = gapsOf(Arrays.stream(times).sorted().toArray()).sorted().toArray();
    return gaps.length > 1
        && gaps[gaps.length / 2] > 1.5 * allGaps[allGaps.length / 2]
        && areEven(gaps);
  }

  /** Whether most rows are evenly spaced in time. */
  boolean timesAreEven() {
    long[] gaps = gapsOf(Arrays.stream(times).sorted().toArray()).sorted().toArray();
    return gaps.length == 0 || (gaps[gaps.length / 2] > 0 && areEven(gaps));
  }

  private static boolean areEven(long[] sortedGaps) {
    double usual = (double) sortedGaps[sortedGaps.length / 2];
    return 5 * Arrays.stream(sortedGaps).filter(gap -> Math.abs(gap - usual) <= usual / 4).count()
        >= 3L * sortedGaps.length;
  }

  private static LongStream gapsOf(long[] sorted) {
    return IntStream.range(1, sorted.length).mapToLong(i -> sorted[i] - sorted[i - 1]);
  }

  private List<long[]> timesByValue(ColumnSample column) {
    return IntStream.range(0, times.length)
        .boxed()
        .collect(Collectors.groupingBy(column.values()::get))
        .values()
        .stream()
        .map(rows -> rows.stream().mapToLong(row -> times[row]).sorted().toArray())
        .toList();
  }
}
