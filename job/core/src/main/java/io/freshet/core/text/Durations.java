package io.freshet.core.text;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a length of time such as {@code 250ms}, {@code 10s}, {@code 1.5m} or {@code 2h}. */
public final class Durations {
  private static final Pattern FORM =
      Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?) *(ms|s|sec|m|min|h|d)");

  private Durations() {}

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
