package io.freshet.traces.fields;

import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.TimestampParser;
import io.freshet.traces.rows.ValueParser;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Detects a wide table, which has one column for each device instead of a column of ids. */
final class WideTableDetector {
  private static final int FEW_ID_CANDIDATES = 4;

  /** Names of columns that hold row numbers or remarks, and so are not devices. */
  private static final Pattern NO_DEVICE =
      Pattern.compile(
          "|(remark|note|comment)s?|no|row|record|entryid|index|unnamed\\d*|indexlevel\\d");

  private WideTableDetector() {}

  /** Returns the columns that could each be a device: all but dates, times and remarks. */
  static List<ColumnSample> devices(List<ColumnSample> columns) {
    return columns.stream()
        .filter(
            column ->
                !FieldNameMatcher.isNamed(column, NO_DEVICE)
                    && !SplitDateColumns.isDatePart(column))
        .filter(column -> !column.mostlyMatches(WideTableDetector::isWrittenTime))
        .toList();
  }

  private static boolean isWrittenTime(String value) {
    return !ValueParser.isNumber(value)
        && (TimestampParser.looksLikeTime(value) || TimeFields.isTimeOfDay(value));
  }

  static boolean isWideTable(List<ColumnSample> devices, IdColumnRanking ranking) {
    List<ColumnSample> idCandidates = ranking.among(devices);
    return devices.size() > 1
        && idCandidates.stream()
            .noneMatch(column -> mayBeId(column, devices, idCandidates.size(), ranking))
        && 2 * devices.stream().filter(IdColumnRanking::isQuantity).count() < devices.size();
  }

  /**
   * Whether a column could hold device ids, and not one device's readings. With a column for each
   * device, the columns look alike and the rows are usually evenly spaced in time.
   */
  private static boolean mayBeId(
      ColumnSample column, List<ColumnSample> all, int idCandidates, IdColumnRanking ranking) {
    List<ColumnSample> others = all.stream().filter(other -> !other.equals(column)).toList();
    if (IdColumnRanking.hasIdLikeName(column)
        && others.stream().noneMatch(IdColumnRanking::hasIdLikeName)) {
      return true;
    }
    if (IdColumnRanking.isText(column)) {
      Set<String> words = column.filled().collect(Collectors.toSet());
      return !ranking.timesAreEven()
          || others.stream().flatMap(ColumnSample::filled).noneMatch(words::contains);
    }
    boolean isFull =
        column.filled().count() == column.values().size()
            && column.distinct() > 1
            && !IdColumnRanking.isFlag(column);
    boolean standsFirst = idCandidates == 1 && column.equals(all.get(0));
    return isFull
        && (standsFirst
            || !ranking.timesAreEven()
            || (idCandidates <= FEW_ID_CANDIDATES && ranking.takesTurns(column)));
  }
}
