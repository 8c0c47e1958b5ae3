package io.freshet.core.text;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and shows a length of time such as {@code 250ms}, {@code 1.5m} or {@code 2h}. */
public final class Durations {
  private static final Pattern FORM =
      Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?) *(ms|s|sec|m|min|h|d)");

  private static final Pattern NUMBER_AND_WORD =
      Pattern.compile("\\s*[\\d.,]+ *\\p{L}[\\p{L}\\d ]*(?<=\\p{L})\\s*");

  private Durations() {}

  /** Whether the text is meant as a length of time, even if its unit is not known. */
  static boolean hasUnit(String text) {
    return text.length() < 64 && NUMBER_AND_WORD.matcher(text).matches();
  }

  /** Formats a time with few digits, as in {@code 450ms}, {@code 3.1s} and {@code 2m 10s}. */
  public static String rounded(double seconds) {
    if (seconds < 0.9995) {
      return String.format(Locale.ROOT, seconds < 0.01 ? "%.1fms" : "%.0fms", 1000 * seconds);
    }
    if (seconds < 59.95) {
      return String.format(Locale.ROOT, "%.1fs", seconds);
    }
    long whole = Math.round(seconds);
    if (whole < 3600) {
      return String.format(Locale.ROOT, "%dm %02ds", whole / 60, whole % 60);
    }
    long minutes = Math.round(seconds / 60);
    if (minutes < 24 * 60) {
      return String.format(Locale.ROOT, "%dh %02dm", minutes / 60, minutes % 60);
    }
    long hours = Math.round(seconds / 3600);
    return String.format(Locale.ROOT, "%,dd %02dh", hours / 24, hours % 24);
  }

  /**
   * A time of whole milliseconds in the largest unit that {@link #parse} reads back exactly, as in
   * {@code 90s} and {@code 2h}.
   */
  public static String exact(Duration time) {
    long millis = time.toMillis();
    if (millis % 60_000 != 0) {
      return millis % 1000 == 0 ? time.toSeconds() + "s" : millis + "ms";
    }
    if (millis % 3_600_000 != 0) {
      return time.toMinutes() + "m";
    }
    return millis % 86_400_000 == 0 ? time.toDays() + "d" : time.toHours() + "h";
  }

  public static Duration parse(String text) {
    String plain = text.strip().toLowerCase(Locale.ROOT);
    Matcher form = FORM.matcher(plain.equals("0") ? "0s" : plain);
    if (!form.matches()) {
      throw new BadInputException(
          UserText.quoted(text)
              + " is no length of time; write a number and a unit, as in 250ms, 10s, 30m or 2h");
    }
    long unitMillis =
        switch (form.group(2)) {
          case "ms" -> 1;
          case "s", "sec" -> 1000;
          case "m", "min" -> 60_000;
          case "h" -> 3_600_000;
          default -> 86_400_000;
        };
    BigInteger nanos =
        new BigDecimal(form.group(1))
            .multiply(BigDecimal.valueOf(unitMillis * 1_000_000))
            .toBigInteger();
    if (nanos.bitLength() > 62) {
      throw new BadInputException(UserText.quoted(text) + " is too long; stay within a century");
    }
    return Duration.ofNanos(nanos.longValue());
  }
}
