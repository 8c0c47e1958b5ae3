package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.time.LocalDate;
import java.time.Month;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the dates of one file, and learns from them whether the day or the month comes first. */
final class DateParser {
  private static final Pattern WEEKDAY =
      Pattern.compile("(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? *");
  private static final Pattern COMPACT = Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)");
  private static final Pattern PARTS =
      Pattern.compile("(\\w{1,9})[-/., ]{1,2}(\\w{1,9})[-/., ]{1,2}(\\d{1,4})\\.?");

  private final boolean stated;
  private @Nullable DateOrder order;
  private String evidence = "";

  /** Thrown for a date such as 03/04/2026 while the order of day and month is still unknown. */
  static final class AmbiguousDateException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    AmbiguousDateException() {
      super(null, null, false, false);
    }
  }

  DateParser(@Nullable DateOrder order) {
    this.order = order;
    this.stated = order != null;
  }

  boolean knowsOrder() {
    return order != null;
  }

  /** Returns a note for the user if the order of day and month was inferred from the data. */
  Optional<String> inference() {
    return evidence.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "dates are read with the "
                + (order == DateOrder.DMY ? "day" : "month")
                + " first, as in "
                + evidence);
  }

  /** Parses a date. Throws IllegalArgumentException or DateTimeException if the text is no date. */
  LocalDate read(String text, long line) {
    String date = WEEKDAY.matcher(text).replaceFirst("");
    Matcher parts =
        (date.length() == 8 && COMPACT.matcher(date).matches() ? COMPACT : PARTS).matcher(date);
    if (!parts.matches()) {
      throw new IllegalArgumentException(text);
    }
    String first = parts.group(1);
    String second = parts.group(2);
    String third = parts.group(3);
    if (Character.isLetter(first.charAt(0))) {
      return of(third, first, second);
    }
    if (first.length() == 4 || order == DateOrder.YMD) {
      return of(first, second, third);
    }
    // Dates with dots, such as 03.04.2026, always have the day first.
    if (Character.isLetter(second.charAt(0)) || (!stated && date.charAt(first.length()) == '.')) {
      return of(third, second, first);
    }
    return isDayFirst(first, second, third, "line " + line + ": " + UserText.quoted(text))
        ? of(third, second, first)
        : of(third, first, second);
  }

  private boolean isDayFirst(String first, String second, String year, String place) {
    int a = Integer.parseInt(first);
    int b = Integer.parseInt(second);
    if (!stated && (a > 12 || b > 12)) {
      LocalDate valid = a > 12 ? of(year, second, first) : of(year, first, second);
      DateOrder shown = valid.getDayOfMonth() == a ? DateOrder.DMY : DateOrder.MDY;
      if (order == null) {
        order = shown;
        evidence = place;
      } else if (order != shown) {
        throw new BadInputException(
            "this date has day and month the other way round than "
                + evidence
                + "; choose with --date-order dmy or --date-order mdy");
      }
    }
    if (order == null) {
      if (a == 0 || b == 0) {
        throw new IllegalArgumentException(place);
      }
      if (a != b) {
        throw new AmbiguousDateException();
      }
    }
    return order == DateOrder.DMY;
  }

  private static LocalDate of(String year, String month, String day) {
    int number = Integer.parseInt(year);
    int century = year.length() > 2 ? 0 : number < 69 ? 2000 : 1900;
    return LocalDate.of(century + number, month(month), Integer.parseInt(day));
  }

  private static Month month(String text) {
    String name = text.toUpperCase(Locale.ROOT);
    return Arrays.stream(Month.values())
        .filter(month -> name.length() >= 3 && month.name().startsWith(name))
        .findFirst()
        .orElseGet(() -> Month.of(Integer.parseInt(text)));
  }
}
