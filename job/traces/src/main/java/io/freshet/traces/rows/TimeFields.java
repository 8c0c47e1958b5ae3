package io.freshet.traces.rows;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * The columns that together hold a row's time.
 *
 * @param date the date's column indexes: none; one for a whole date; two for a year and day of
 *     year; or three for a year, month and day
 * @param clock the column indexes of the time of day or full timestamp; empty for a date alone
 */
public record TimeFields(List<Integer> date, List<Integer> clock, Form form) {
  /** How the time of day is written. */
  public enum Form {
    /** One field that holds a full timestamp, or a time of day such as 09:30. */
    WHOLE,
    /** An hour field, optionally followed by minute and second fields. */
    PARTS,
    /** One number of hours and minutes, such as 930 for 09:30. */
    HHMM
  }

  private static final Pattern TIME_OF_DAY =
      Pattern.compile("\\d\\d?(:\\d\\d|\\.\\d\\d\\.\\d\\d$)");
  private static final Pattern MIDNIGHT =
      Pattern.compile("[T ]00?:00(:00(\\.0+)?)?(Z|[-+][\\d:]+)?$");

  public static boolean isTimeOfDay(String text) {
    return TIME_OF_DAY.matcher(text).lookingAt();
  }

  /** Whether the text is a date alone, or a date with the 00:00 that spreadsheets append. */
  public static boolean isDate(String text) {
    String date = withoutMidnight(text);
    return date.matches("(19|20)\\d{6}")
        || (date.indexOf(':') < 0
            && !ValueParser.isNumber(date)
            && TimestampParser.looksLikeTime(date));
  }

  public List<Integer> columnIndexes() {
    return Stream.concat(date.stream(), clock.stream()).toList();
  }

  /** Parses each sampled row's time in microseconds, using the previous row's if unreadable. */
  public long[] roughTimesOf(List<ColumnSample> columns) {
    TimestampParser reader = new TimestampParser(TimestampOptions.UNSTATED, "");
    List<ColumnSample> parts = columnIndexes().stream().map(columns::get).toList();
    long[] times = new long[columns.get(0).values().size()];
    for (int row = 0; row < times.length; row++) {
      int at = row;
      String[] values = parts.stream().map(part -> part.values().get(at)).toArray(String[]::new);
      times[row] = reader.readRoughly(text(values, 0));
    }
    long last =
        Arrays.stream(times)
            .filter(time -> time != TimestampParser.UNREADABLE)
            .findFirst()
            .orElse(0);
    for (int row = 0; row < times.length; row++) {
      last = times[row] == TimestampParser.UNREADABLE ? last : times[row];
      times[row] = last;
    }
    return times;
  }

  /** Returns the time field's name, which may state a unit as in "time_ms", or else "". */
  String nameAmong(List<String> fields) {
    return form != Form.WHOLE || clock.isEmpty() ? "" : fields.get(clock.get(0));
  }

  /** Joins a row's time fields, which start at {@code values[from]}. Empty if they are missing. */
  String text(String[] values, int from) {
    int clockFrom = from + date.size();
    if (clock.isEmpty()) {
      return dateText(values, from);
    }
    String time = values[clockFrom];
    if (date.isEmpty() || time.isEmpty() || (form == Form.WHOLE && !isTimeOfDay(time))) {
      return time;
    }
    if (form == Form.HHMM) {
      String digits = StringUtils.leftPad(whole(time), 4, '0');
      time = digits.substring(0, 2) + ":" + digits.substring(2);
    } else if (form == Form.PARTS) {
      String minute = twoDigits(clock.size() > 1 ? values[clockFrom + 1] : "0");
      String second = twoDigits(clock.size() > 2 ? values[clockFrom + 2] : "0");
      time = whole(time) + ":" + minute + ":" + second;
    }
    String day = dateText(values, from);
    return day.isEmpty() ? "" : day + " " + (time.indexOf(':') < 0 ? time.replace('.', ':') : time);
  }

  private String dateText(String[] values, int from) {
    if (date.size() == 1) {
      return withoutMidnight(values[from]);
    }
    String year = whole(values[from]);
    String century = year.length() != 2 ? "" : year.compareTo("69") < 0 ? "20" : "19";
    if (date.size() == 2) {
      String day = whole(values[from + 1]);
      return (century + year + " " + day).matches("\\d{4} \\d{1,3}")
          ? LocalDate.of(Integer.parseInt(century + year), 1, 1)
              .plusDays(Integer.parseInt(day) - 1L)
              .toString()
          : (year + " " + day).strip();
    }
    return year.isEmpty()
        ? ""
        : century + year + "-" + whole(values[from + 1]) + "-" + whole(values[from + 2]);
  }

  private static String withoutMidnight(String date) {
    return date.indexOf(':') < 0 ? date : MIDNIGHT.matcher(date).replaceFirst("");
  }

  /** Turns "5.0" into "5": pandas writes integers as floats in a column with missing values. */
  private static String whole(String number) {
    return number.endsWith(".0") ? number.substring(0, number.length() - 2) : number;
  }

  private static String twoDigits(String text) {
    String number = whole(text);
    return number.length() == 1 || number.indexOf('.') == 1 ? "0" + number : number;
  }
}
