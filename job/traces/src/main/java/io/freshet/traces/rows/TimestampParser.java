package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Parses one file's timestamps into microseconds since 1970, and notes what it had to assume. */
public final class TimestampParser {
  /** Returned by {@link #read} for text that is not a time. */
  static final long UNREADABLE = Long.MIN_VALUE;

  private static final long MICROS_PER_SECOND = 1_000_000;
  private static final BigDecimal MAX_MICROS = BigDecimal.valueOf(1L << 61);
  private static final String FRACTION_AND_ZONE =
      "(?:[.,](\\d{1,12}))? ?(?:([AaPp])\\.?[Mm]\\.?)? ?([-+A-Za-z][-+:\\w/]{0,40})?"
          + "(?: [A-Z]{3,4}|\\[[\\w/]{1,40}])?";
  private static final Pattern CLOCK =
      Pattern.compile(
          "(.{6,40}?)(?:[Tt_:]|,? {1,2}| at )(\\d\\d?):(\\d\\d)(?::(\\d\\d))?" + FRACTION_AND_ZONE);
  private static final Pattern COMPACT =
      Pattern.compile("((?:19|20)\\d{6})[Tt_ -]?(\\d\\d)(\\d\\d)(\\d\\d)" + FRACTION_AND_ZONE);

  /** The format of the Unix date command: Sat Mar 14 12:00:30 UTC 2026. */
  private static final Pattern YEAR_LAST =
      Pattern.compile("^(\\w{3} \\w{3} {1,2}\\d\\d?) (\\S{8,20}(?: \\S{1,9})?) (\\d{4})$");

  private static final Pattern EPOCH =
      Pattern.compile("[12]\\d{9}((\\d{3}){1,3}|[.,]\\d+)?|(19|20)\\d{6}[Tt_ -]?\\d{6}Z?");
  private static final Pattern WRITTEN =
      Pattern.compile("\\d:\\d\\d|^\\d{1,4}([-/.])\\w{1,9}\\1\\d{1,4}$|\\p{L}{3}.* \\d{4}$");

  private static final Pattern ROUNDED = Pattern.compile("\\d([.,]\\d{1,5})?E\\+(09|1\\d)");
  private static final Map<String, Integer> ZONE_HOURS =
      Map.of(
          "CET", 1, "CEST", 2, "EST", -5, "EDT", -4, "CDT", -5, "MST", -7, "MDT", -6, "PST", -8,
          "PDT", -7, "JST", 9);

  private final TimestampOptions settings;
  private final @Nullable EpochUnit unitInName;
  private final DateParser dates;
  private final Map<String, ZoneId> zones = new HashMap<>();
  private String lastDateText = "";
  private LocalDate lastDate = LocalDate.EPOCH;
  private @Nullable SameDayTimeCache sameDay;
  private long firstWithoutZone;
  private boolean anyWithZone;
  private double largestNumber = -1;
  private double smallestNumber = Double.MAX_VALUE;
  private String firstWithManyDecimals = "";

  TimestampParser(TimestampOptions settings, String field) {
    this.settings = settings;
    this.unitInName = EpochUnit.inName(field);
    this.dates = new DateParser(settings.dateOrder());
  }

  /** Parses the value of {@code --from} or {@code --until}, in any format that a file may use. */
  public static long ofOption(String option, String text, TimestampOptions settings) {
    try {
      long time =
          text.isBlank() ? UNREADABLE : new TimestampParser(settings, "").read(text.strip(), 0);
      if (time != UNREADABLE) {
        return time;
      }
    } catch (DateParser.AmbiguousDateException e) {
      throw new BadInputException(option + " reads both ways; write it as 2026-03-04T12:00:00Z", e);
    }
    throw new BadInputException(
        option + " " + UserText.quoted(text) + " is no time; write it as 2026-03-04T12:00:00Z");
  }

  /** Whether the text is clearly a date or time. A number must look like a recent Unix time. */
  public static boolean looksLikeTime(String text) {
    if (text.length() < 6
        || text.length() > 80
        || !(EPOCH.matcher(text).matches() || WRITTEN.matcher(text).find())) {
      return false;
    }
    try {
      return new TimestampParser(TimestampOptions.UNSTATED, "").read(text, 0) != UNREADABLE;
    } catch (DateParser.AmbiguousDateException | BadInputException bothWays) {
      return true;
    }
  }

  /** Like {@link #read}, but never throws, and reads an ambiguous date with the day first. */
  long readRoughly(String text) {
    try {
      return text.isEmpty() ? UNREADABLE : read(text, 0);
    } catch (DateParser.AmbiguousDateException e) {
      return new TimestampParser(new TimestampOptions(DateOrder.DMY, null, null), "")
          .readRoughly(text);
    } catch (BadInputException e) {
      return UNREADABLE;
    }
  }

  boolean knowsDateOrder() {
    return dates.knowsOrder();
  }

  /** Returns the time or {@link #UNREADABLE}. Throws if the day and month are still ambiguous. */
  long read(String text, long line) {
    long known = sameDay == null ? UNREADABLE : sameDay.read(text);
    return known != UNREADABLE ? known : readAnyForm(text, line);
  }

  private long readAnyForm(String text, long line) {
    try {
      if (isPlainEpoch(text)) {
        return fromNumber(BigDecimal.valueOf(Long.parseLong(text)), text, line);
      }
      String plain = text.replace('\u202F', ' ').replace('\u00A0', ' ');
      if (Character.isLetter(plain.charAt(0))) {
        plain = YEAR_LAST.matcher(plain).replaceFirst("$1 $3 $2");
      }
      Matcher clock = (text.indexOf(':') < 0 ? COMPACT : CLOCK).matcher(plain);
      if (clock.matches()) {
        long time = fromClock(clock, line);
        cacheDay(text, clock, time);
        return time;
      }
      BigDecimal number = number(text);
      return number != null
          ? fromNumber(number, text, line)
          : inZone(date(text, line).atStartOfDay(), null, line);
    } catch (DateTimeException | IllegalArgumentException e) {
      return UNREADABLE;
    }
  }

  /** Whether the text is Unix seconds or milliseconds from 2001 to 2033, a common fast case. */
  private static boolean isPlainEpoch(String text) {
    return (text.length() == 10 || text.length() == 13)
        && text.charAt(0) == '1'
        && StringUtils.containsOnly(text, "0123456789");
  }

  /** Caches the date to speed up later rows, unless AM/PM or daylight saving rules that out. */
  private void cacheDay(String text, Matcher clock, long time) {
    if (clock.pattern() != CLOCK
        || !Character.isDigit(text.charAt(0))
        || clock.group(4) == null
        || clock.group(6) != null
        || !zoneOf(clock.group(7)).getRules().isFixedOffset()) {
      return;
    }
    String before = text.substring(0, clock.start(2));
    String after = text.substring(Math.max(clock.end(4), clock.end(5)));
    long ofDay = new SameDayTimeCache(before, after, 0).read(text);
    sameDay = ofDay == UNREADABLE ? null : new SameDayTimeCache(before, after, time - ofDay);
  }

  private @Nullable BigDecimal number(String text) {
    if (text.length() > 7 && ValueParser.isGrouped(text)) {
      return new BigDecimal(text.replaceAll("\\D", ""));
    }
    if (text.startsWith("-")) {
      BigDecimal size = ValueParser.decimal(text.substring(1));
      return size == null ? null : size.negate();
    }
    return ValueParser.decimal(text);
  }

  private long fromNumber(BigDecimal number, String text, long line) {
    if (text.indexOf('E') > 0 && ROUNDED.matcher(text).matches()) {
      throw new BadInputException(
          "the time "
              + UserText.quoted(text)
              + " has lost its last digits, as in a spreadsheet; export the column in full");
    }
    double size = number.doubleValue();
    largestNumber = Math.max(largestNumber, size);
    smallestNumber = Math.min(smallestNumber, size);
    if (number.scale() > 3 && firstWithManyDecimals.isEmpty()) {
      firstWithManyDecimals = "line " + line + ": the time " + UserText.quoted(text);
    }
    anyWithZone = true;
    EpochUnit stated = settings.unit() != null ? settings.unit() : unitInName;
    BigDecimal micros = (stated != null ? stated : EpochUnit.bySize(size)).toMicros(number);
    return micros.abs().compareTo(MAX_MICROS) < 0
        ? micros.setScale(0, RoundingMode.HALF_UP).longValue()
        : UNREADABLE;
  }

  private long fromClock(Matcher clock, long line) {
    int hour = Integer.parseInt(clock.group(2));
    if (clock.group(6) != null && hour <= 12) {
      hour = hour % 12 + (clock.group(6).equalsIgnoreCase("p") ? 12 : 0);
    }
    int minute = Integer.parseInt(clock.group(3));
    int second = clock.group(4) == null ? 0 : Integer.parseInt(clock.group(4));
    LocalDate date = date(clock.group(1), line);
    // ISO 8601 allows 24:00 for the end of a day, and 60 for a leap second.
    LocalDateTime time =
        hour == 24 && minute == 0 && second == 0
            ? date.plusDays(1).atStartOfDay()
            : date.atTime(hour, minute, second == 60 ? 59 : second);
    String fraction = clock.group(5);
    return inZone(time, clock.group(7), line)
        + (fraction == null ? 0 : Integer.parseInt((fraction + "00000").substring(0, 6)));
  }

  private LocalDate date(String text, long line) {
    if (text.isEmpty() || !text.equals(lastDateText)) {
      lastDate = dates.read(text, line);
      lastDateText = text;
    }
    return lastDate;
  }

  private long inZone(LocalDateTime time, @Nullable String name, long line) {
    ZoneId zone = zoneOf(name);
    if (name != null) {
      anyWithZone = true;
    } else if (firstWithoutZone == 0) {
      firstWithoutZone = line;
    }
    return time.atZone(zone).toEpochSecond() * MICROS_PER_SECOND;
  }

  private ZoneId zoneOf(@Nullable String name) {
    return name == null
        ? Objects.requireNonNullElse(settings.zone(), ZoneOffset.UTC)
        : zones.computeIfAbsent(name, TimestampParser::zoneNamed);
  }

  private static ZoneId zoneNamed(String name) {
    // Some versions of mosquitto_sub write a Z before the offset.
    if (name.startsWith("Z+") || name.startsWith("Z-")) {
      return ZoneOffset.of(name.substring(1));
    }
    Integer hours = ZONE_HOURS.get(name);
    return hours != null
        ? ZoneOffset.ofHours(hours)
        : ZoneId.of(name.contains("/") ? name : name.toUpperCase(Locale.ROOT));
  }

  /** Tells the user what was assumed about the file's times. Call it after the last row. */
  void report(Consumer<String> notes) {
    dates.inference().ifPresent(notes);
    if (anyWithZone && firstWithoutZone > 0 && settings.zone() == null) {
      notes.accept(
          "some times have a zone and some do not (the first on line "
              + firstWithoutZone
              + "); those are read as UTC, unless --time-zone says otherwise");
    }
    if (settings.unit() != null || unitInName != null || largestNumber < 0) {
      return;
    }
    // Numbers in this range may be spreadsheet dates (days since 1900) from 1982 to 2064.
    if (smallestNumber > 30_000 && largestNumber < 60_000 && !firstWithManyDecimals.isEmpty()) {
      throw new BadInputException(
          firstWithManyDecimals
              + " could count seconds or a spreadsheet's days; choose with --time-unit s or"
              + " --time-unit d");
    }
    if (largestNumber < 1e9) {
      notes.accept("the times are read as seconds; --time-unit names another unit");
    }
  }
}
