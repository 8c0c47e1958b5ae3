package io.freshet.traces.fields;

import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.TimeFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds dates and times that are split over columns such as year, month, day and hour. */
final class SplitDateColumns {
  private static final Pattern YEAR = Pattern.compile("year|yr|yy|yyyy");
  private static final Pattern MONTH = Pattern.compile("month|mon|mo|mm");
  private static final Pattern DAY = Pattern.compile("day|dayofmonth|dd|dy");
  private static final Pattern DAY_OF_YEAR = Pattern.compile("doy|dayofyear|yday|jday|julianday");
  private static final Pattern HOUR = Pattern.compile("hour|hourofday|hr|hh");
  private static final Pattern MINUTE = Pattern.compile("minutes?|min|mn|mm|mi");
  private static final Pattern SECOND = Pattern.compile("seconds?|sec|ss");
  private static final Pattern OTHER =
      Pattern.compile("date|time|week(day)?|dayof(week|year)|doy|dow|season|quarter");

  private SplitDateColumns() {}

  /** Returns the year, month and day columns, or else year and day of year, or else nothing. */
  static List<ColumnSample> date(List<ColumnSample> columns) {
    List<ColumnSample> found =
        Stream.of(YEAR, MONTH, DAY).flatMap(name -> first(columns, name).stream()).toList();
    List<ColumnSample> ordinal =
        Stream.of(YEAR, DAY_OF_YEAR).flatMap(name -> first(columns, name).stream()).toList();
    return found.size() == 3 ? found : ordinal.size() == 2 ? ordinal : List.of();
  }

  /**
   * Returns the hour column and any minute and second columns. The minute must directly follow the
   * hour, because a column named "min" elsewhere may be a minimum.
   */
  static List<ColumnSample> clock(List<ColumnSample> columns) {
    List<ColumnSample> clock =
        new ArrayList<>(
            first(columns, HOUR).filter(SplitDateColumns::holdsHours).stream().toList());
    for (Pattern name : List.of(MINUTE, SECOND)) {
      int next =
          clock.isEmpty() ? columns.size() : columns.indexOf(clock.get(clock.size() - 1)) + 1;
      if (next == columns.size()
          || !FieldNameMatcher.isNamed(columns.get(next), name)
          || (name.equals(MINUTE) && columns.get(next).holdsFractions())) {
        break;
      }
      clock.add(columns.get(next));
    }
    return clock;
  }

  /** Checks the values too, since a column "hr" may be a heart rate and "hour" a duration. */
  private static boolean holdsHours(ColumnSample column) {
    long hours =
        column
            .filled()
            .filter(
                value -> value.matches("([01]?\\d|2[0-4])(\\.0)?") || TimeFields.isTimeOfDay(value))
            .count();
    return 10 * hours >= 9 * column.filled().count();
  }

  /**
   * Whether all values are clock times written as HHMM, such as 930 or 0930. A column of elapsed
   * seconds fails this test as soon as it has a value such as 75, whose minutes would exceed 59.
   */
  static boolean holdsHhmm(ColumnSample column) {
    return column.filled().allMatch(value -> value.matches("\\d|([01]?\\d|2[0-4])?[0-5]\\d"))
        && column.filled().anyMatch(value -> value.length() > 2);
  }

  /** Whether a column is named as some part of a date or a time. */
  static boolean isDatePart(ColumnSample column) {
    return Stream.of(YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, OTHER)
        .anyMatch(name -> FieldNameMatcher.isNamed(column, name));
  }

  private static Optional<ColumnSample> first(List<ColumnSample> columns, Pattern name) {
    return columns.stream().filter(column -> FieldNameMatcher.isNamed(column, name)).findFirst();
  }
}
