package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads flags and numbers as people and spreadsheets write them. */
public final class ValueParser {
  /** Returned by the parsing methods for text that they cannot read. */
  public static final int UNREADABLE = -1;

  private static final Pattern WHOLE = Pattern.compile("\\+?(\\d{1,18})([.,](0|00|0{4,20}))?");
  private static final Pattern GROUPED =
      Pattern.compile("[1-9]\\d{0,2}(([, '\u00A0\u202F\u2019]\\d{3}){1,5}|(\\.\\d{3}){2,5})");
  private static final Pattern GROUPED_OR_DECIMAL = Pattern.compile("[1-9]\\d{0,2}\\.\\d{3}");
  private static final Pattern EXPONENT = Pattern.compile("\\d(\\.\\d{1,20})?[eE]\\+?\\d{1,2}");
  private static final Pattern DECIMAL =
      Pattern.compile("\\+?(\\d{1,20}[.,]?\\d{0,30}|[.,]\\d{1,30})([eE][-+]?\\d{1,3})?");

  private static final Pattern FRACTION = Pattern.compile("[.,]0*[1-9]");
  private static final Set<String> MISSING =
      Set.of(
          "na",
          "n/a",
          "#n/a",
          "nan",
          "null",
          "none",
          "nil",
          "undefined",
          "unknown",
          "unavailable",
          "missing",
          "-",
          "--",
          "?",
          "\\n");

  private ValueParser() {}

  /** Strips surrounding white space, including no-break and zero-width spaces. */
  static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || (c >= '\u00A0' && (Character.isSpaceChar(c) || c == '\u200B'));
  }

  /** Parses a boolean such as "true", "yes" or "down" to 1, 0 or {@link #UNREADABLE}. */
  public static int flag(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "1", "1.0", "1,0", "1.00", "true", "t", "yes", "y", "on", "ok", "up" -> 1;
      case "0", "0.0", "0,0", "0.00", "false", "f", "no", "n", "off", "lost", "down" -> 0;
      default -> UNREADABLE;
    };
  }

  /** Parses a non-negative integer such as {@code 1200}, {@code 1,200} or {@code 1200.0}. */
  public static long wholeNumber(String text) {
    Matcher whole = WHOLE.matcher(text);
    if (whole.matches()) {
      return Long.parseLong(whole.group(1));
    }
    if (GROUPED_OR_DECIMAL.matcher(text).matches()) {
      throw new BadInputException(
          UserText.quoted(text)
              + " could be a fraction or thousands; write whole numbers with digits alone");
    }
    if (EXPONENT.matcher(text).matches()) {
      double value = Double.parseDouble(text);
      return value == Math.rint(value) && value < 1e18 ? (long) value : UNREADABLE;
    }
    return isGrouped(text) ? Long.parseLong(text.replaceAll("\\D", "")) : UNREADABLE;
  }

  static boolean isGrouped(String text) {
    return GROUPED.matcher(text).matches();
  }

  /** Parses a non-negative number with a decimal point or comma; null for any other text. */
  static @Nullable BigDecimal decimal(String text) {
    return DECIMAL.matcher(text).matches() ? new BigDecimal(text.replace(',', '.')) : null;
  }

  /** Parses a share from 0 to 1, such as {@code 0.9}, {@code 0,9} or {@code 90%}. */
  public static double share(String text) {
    boolean percent = text.endsWith("%");
    BigDecimal number = decimal(percent ? trim(text.substring(0, text.length() - 1)) : text);
    double share =
        number == null ? UNREADABLE : number.movePointLeft(percent ? 2 : 0).doubleValue();
    return share <= 1 ? share : UNREADABLE;
  }

  /** Whether the text is a number, possibly negative, with a decimal point or comma. */
  public static boolean isNumber(String text) {
    return DECIMAL.matcher(text.startsWith("-") ? text.substring(1) : text).matches()
        || isGrouped(text);
  }

  static boolean hasFraction(String text) {
    return isNumber(text) && FRACTION.matcher(text).find() && !isGrouped(text);
  }

  /** Whether the text is empty, or is a usual word for no value, such as "n/a" or "null". */
  public static boolean isMissing(String text) {
    return text.isEmpty()
        || (text.length() < 12 && MISSING.contains(text.toLowerCase(Locale.ROOT)));
  }
}
