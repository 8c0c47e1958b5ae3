package io.freshet.traces.rows;

/**
 * A fast path for a timestamp that differs from the previous one only in its time of day, as in
 * most rows of a log. This is many times quicker than detecting the format again.
 *
 * @param prefix the text before the hour
 * @param suffix the text after the seconds and their fraction
 * @param midnightMicros the start of that day, in microseconds since 1970
 */
record SameDayTimeCache(String prefix, String suffix, long midnightMicros) {
  private static final int CLOCK_LENGTH = "00:00:00".length();
  private static final int MAX_DECIMALS = 12;

  /** Returns microseconds since 1970, or {@link TimestampParser#UNREADABLE} on a cache miss. */
  long read(String text) {
    int clock = prefix.length();
    int end = text.length() - suffix.length();
    if (end < clock + CLOCK_LENGTH
        || !text.startsWith(prefix)
        || !text.endsWith(suffix)
        || text.charAt(clock + 2) != ':'
        || text.charAt(clock + 5) != ':') {
      return TimestampParser.UNREADABLE;
    }
    int hour = twoDigits(text, clock, 24);
    int minute = twoDigits(text, clock + 3, 60);
    int second = twoDigits(text, clock + 6, 60);
    int micros = fraction(text, clock + CLOCK_LENGTH, end);
    return (hour | minute | second | micros) < 0
        ? TimestampParser.UNREADABLE
        : midnightMicros + ((hour * 60L + minute) * 60 + second) * 1_000_000 + micros;
  }

  /** Parses two digits. Returns -1 if they are not digits or not below {@code limit}. */
  private static int twoDigits(String text, int at, int limit) {
    int tens = text.charAt(at) - '0';
    int ones = text.charAt(at + 1) - '0';
    return tens >= 0 && ones >= 0 && ones <= 9 && 10 * tens + ones < limit ? 10 * tens + ones : -1;
  }

  /** Parses an optional fraction such as ".25" into microseconds. Returns -1 if it is malformed. */
  private static int fraction(String text, int from, int to) {
    if (from == to) {
      return 0;
    }
    if (text.charAt(from) != '.' || to - from < 2 || to - from > 1 + MAX_DECIMALS) {
      return -1;
    }
    int micros = 0;
    for (int at = from + 1, unit = 100_000; at < to; at++, unit /= 10) {
      int digit = text.charAt(at) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      micros += digit * unit;
    }
    return micros;
  }
}
