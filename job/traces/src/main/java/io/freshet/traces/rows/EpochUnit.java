package io.freshet.traces.rows;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The unit of a timestamp that is written as a plain number. */
public enum EpochUnit {
  D(86_400_000_000L),
  H(3_600_000_000L),
  MIN(60_000_000),
  S(1_000_000),
  MS(1000),
  US(1),
  NS(0.001);

  private static final Pattern IN_NAME =
      Pattern.compile("(?:[^A-Za-z]|(?<=[a-z])(?=[A-Z]))((?i)ms|millis|us|micros|ns|nanos)\\W?$");

  private final double micros;

  EpochUnit(double micros) {
    this.micros = micros;
  }

  BigDecimal toMicros(BigDecimal count) {
    return count.multiply(BigDecimal.valueOf(micros));
  }

  /** Guesses the unit that puts a count since 1970 between the years 1973 and 5138. */
  static EpochUnit bySize(double count) {
    return count < 1e11 ? S : count < 1e14 ? MS : count < 1e17 ? US : NS;
  }

  /** Returns the unit that a field name such as {@code time_ms} states, or null if none. */
  static @Nullable EpochUnit inName(String field) {
    if (field.matches("(?i)hours?|minutes?")) {
      return Character.toLowerCase(field.charAt(0)) == 'h' ? H : MIN;
    }
    Matcher unit = IN_NAME.matcher(field);
    if (!unit.find()) {
      return null;
    }
    return switch (unit.group(1).toLowerCase(Locale.ROOT)) {
      case "ms", "millis" -> MS;
      case "us", "micros" -> US;
      default -> NS;
    };
  }
}
