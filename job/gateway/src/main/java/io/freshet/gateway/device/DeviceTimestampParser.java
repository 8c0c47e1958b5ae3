package io.freshet.gateway.device;

import io.freshet.gateway.transport.DeviceMessage;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.regex.Pattern;

/** Parses a device's timestamp: ISO 8601, or a number of seconds or finer units since 1970. */
final class DeviceTimestampParser {
  private static final Pattern NUMBER = Pattern.compile("\\d{1,19}(\\.\\d+)?(E\\d\\d?)?");

  /** A larger number is not in seconds: as seconds it would be after the year 5138. */
  private static final double MAX_EPOCH_SECONDS = 1e11;

  private static final DateTimeFormatter ISO =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .optionalStart()
          .appendOffset("+HH:mm", "Z")
          .toFormatter(Locale.ROOT);
  private static final Pattern COMPACT =
      Pattern.compile("^(\\d{4})(\\d\\d)(\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d)");
  private static final Pattern OFFSET_WITHOUT_COLON =
      Pattern.compile("(?<=:\\d\\d(\\.\\d{1,9})?[+-]\\d\\d)(?=\\d\\d$)");

  private DeviceTimestampParser() {}

  /** Gives epoch milliseconds, or ABSENT. A time with no zone is taken as local time. */
  static long parse(String stamp) {
    String text = stamp.strip();
    if (text.isEmpty() || text.length() > 64) {
      return DeviceMessage.ABSENT;
    }
    if (NUMBER.matcher(text).matches()) {
      double millis = Double.parseDouble(text) * 1000;
      // If the time is too far off, try the next finer unit: milli-, micro- or nanoseconds.
      while (millis >= 1000 * MAX_EPOCH_SECONDS) {
        millis /= 1000;
      }
      return Math.round(millis);
    }
    String plain =
        COMPACT
            .matcher(text)
            .replaceFirst("$1-$2-$3T$4:$5:$6")
            .replaceFirst(" ", "T")
            .replace(',', '.');
    try {
      TemporalAccessor time =
          ISO.parseBest(
              OFFSET_WITHOUT_COLON.matcher(plain).replaceFirst(":"),
              OffsetDateTime::from,
              LocalDateTime::from);
      return Instant.from(
              time instanceof LocalDateTime local ? local.atZone(ZoneId.systemDefault()) : time)
          .toEpochMilli();
    } catch (DateTimeException | ArithmeticException noTime) {
      return DeviceMessage.ABSENT;
    }
  }
}
