package io.freshet.traces.fields;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.TimestampOptions;
import io.freshet.traces.rows.TimestampParser;
import io.freshet.traces.rows.ValueParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides which fields hold a row's time: by {@code --time-field}, by name, or by values. */
public final class TimeFieldChooser {
  private static final String OPTION = "--time-field";
  private static final FieldNameMatcher DATE =
      new FieldNameMatcher("date", "keep one such column", "date(utc|local)?", "day(utc|local)?");

  private static final Pattern CLOCK =
      Pattern.compile(
          "(utc|local|lst)?time(ofday)?|tod|clock|hhmm|hrmn|hourmin(ute)?|hour|heure|hora|uhrzeit|zeit");

  private final boolean hasUnit;
  private final RowReader rows;
  private final List<ColumnSample> columns;
  private final List<ColumnSample> filled;
  private final Consumer<String> notes;

  public TimeFieldChooser(
      RowReader rows,
      List<ColumnSample> columns,
      TimestampOptions settings,
      Consumer<String> notes) {
    this.hasUnit = settings.unit() != null;
    this.rows = rows;
    this.columns = columns;
    this.filled = columns.stream().filter(column -> !column.isMostlyEmpty()).toList();
    this.notes = notes;
  }

  public TimeFields named(String list) {
    List<ColumnSample> named =
        FieldOptionParser.split(rows.fields(), list).stream()
            .map(name -> columns.get(FieldOptionParser.placeOf(rows, name, OPTION)))
            .toList();
    if (named.size() == 1) {
      ColumnSample column = named.get(0);
      if (!hasUnit && SplitDateColumns.clock(columns).contains(column) && !date().isEmpty()) {
        return withNote(fieldsOf(date(), SplitDateColumns.clock(columns)));
      }
      return rows.hasHeader() ? singleField(column) : withTimeOfDay(column);
    }
    List<ColumnSample> date = SplitDateColumns.date(named);
    if (date.isEmpty()) {
      date =
          named.stream()
              .filter(column -> column.mostlyMatches(TimeFields::isDate))
              .limit(1)
              .toList();
    }
    if (date.isEmpty()) {
      date = named.subList(0, named.size() < 3 ? 1 : 3);
    }
    List<ColumnSample> clock = new ArrayList<>(named);
    clock.removeAll(date);
    if (clock.size() > 3) {
      throw new BadInputException(
          OPTION
              + " takes a date, or a year, a month and a day; and then a time of day, or an hour, a"
              + " minute and a second");
    }
    return fieldsOf(date, clock);
  }

  /** Finds the time fields without the user's help. Empty if no field is clearly the time. */
  public Optional<TimeFields> detect() {

    List<ColumnSample> best = KnownFieldNames.TIME.bestOf(filled);
    List<ColumnSample> split = SplitDateColumns.date(filled);
    // Next to year, month and day columns, a column "T" is more likely a temperature.
    if (!split.isEmpty()
        && best.stream().allMatch(column -> column.name().equals("T") && !holdsTimes(column))) {
      return Optional.of(withNote(fieldsOf(split, clockOf(split))));
    }
    if (best.size() == 1) {
      return Optional.of(byName(best.get(0)));
    }
    List<ColumnSample> times =
        best.isEmpty() ? filled.stream().filter(TimeFieldChooser::holdsTimes).toList() : best;
    if (times.size() > 1) {
      throw new BadInputException(
          (rows.hasHeader() ? "" : "it has no header, and ")
              + "the time could be any of "
              + FieldOptionParser.withExamples(times)
              + "; run it again with "
              + FieldOptionParser.option(OPTION, times.subList(0, 1))
              + ", or another");
    }
    // As a last resort accept a time field that most sampled rows lack, since later rows may have
    // it. TelemetryTraceBuilder refuses the log if most of all its rows lack the time.
    return times.stream()
        .findFirst()
        .map(column -> withNote(withTimeOfDay(column)))
        .or(() -> KnownFieldNames.TIME.bestOf(columns).stream().findFirst().map(this::singleField));
  }

  /** Returns advice for the error message when no field is clearly the time. */
  public String advice() {
    List<ColumnSample> likely =
        filled.stream()
            .filter(
                column ->
                    holdsTimes(column)
                        || column.mostlyMatches(TimeFields::isTimeOfDay)
                        || mostlyIncreases(column))
            .toList();
    return likely.isEmpty()
        ? "no field looks like one, but " + OPTION + " can name it"
        : FieldOptionParser.suggest(OPTION, likely);
  }

  private static boolean holdsTimes(ColumnSample column) {
    return column.mostlyMatches(TimestampParser::looksLikeTime);
  }

  private static boolean mostlyIncreases(ColumnSample column) {
    double[] numbers =
        column
            .filled()
            .limit(100)
            .filter(value -> value.matches("\\d+(\\.\\d+)?"))
            .mapToDouble(Double::parseDouble)
            .toArray();
    return numbers.length > 2
        && numbers[0] < numbers[numbers.length - 1]
        && 10 * IntStream.range(1, numbers.length).filter(i -> numbers[i] < numbers[i - 1]).count()
            < numbers.length;
  }

  private TimeFields byName(ColumnSample column) {
    List<ColumnSample> clock = clockOf(List.of(column));
    if (!clock.isEmpty()
        && column.mostlyMatches(TimeFields::isDate)
        && column.filled().distinct().allMatch(TimeFields::isDate)) {
      return withNote(fieldsOf(List.of(column), clock));
    }
    if (KnownFieldNames.TIME.hasRivals(rows.fields())) {
      notes.accept(FieldOptionParser.noteOfChoice(OPTION, column));
    }
    return singleField(column);
  }

  /** Uses one column as the time. If it holds only times of day, date columns are added. */
  private TimeFields singleField(ColumnSample column) {
    if (!hasUnit && SplitDateColumns.holdsHhmm(column) && isHhmmClock(column)) {
      return withNote(fieldsOf(date(), List.of(column)));
    }
    boolean lacksDate = column.filled().anyMatch(TimeFields::isTimeOfDay);
    return new TimeFields(
        lacksDate ? placesOf(date()) : List.of(), List.of(column.place()), TimeFields.Form.WHOLE);
  }

  /** Whether values like 930 mean 09:30, not seconds: some start with 0, or the date changes. */
  private boolean isHhmmClock(ColumnSample column) {
    List<ColumnSample> date = date();
    return !date.isEmpty()
        && (column.filled().anyMatch(value -> value.matches("0\\d{3}"))
            || date.get(date.size() - 1).distinct() > 1);
  }

  /** Uses one column as the time. If it holds only dates, time-of-day columns are added. */
  private TimeFields withTimeOfDay(ColumnSample column) {
    List<ColumnSample> clock =
        column.mostlyMatches(TimeFields::isDate) ? clockOf(List.of(column)) : List.of();
    return clock.isEmpty() ? singleField(column) : fieldsOf(List.of(column), clock);
  }

  /** Finds a date's time of day: hour, minute and second columns, or one clock-time column. */
  private List<ColumnSample> clockOf(List<ColumnSample> date) {
    List<ColumnSample> parts =
        SplitDateColumns.clock(columns).stream().takeWhile(filled::contains).toList();
    int next = date.stream().mapToInt(ColumnSample::place).max().orElseThrow() + 1;
    return !parts.isEmpty()
        ? parts
        : filled.stream()
            .filter(column -> !date.contains(column))
            .filter(
                column ->
                    FieldNameMatcher.isNamed(column, CLOCK)
                        ? column.mostlyMatches(TimeFields::isTimeOfDay)
                            || SplitDateColumns.holdsHhmm(column)
                        : column.place() == next && column.mostlyMatches(TimeFields::isTimeOfDay))
            .limit(1)
            .toList();
  }

  private List<ColumnSample> date() {
    List<ColumnSample> split = SplitDateColumns.date(columns);
    return !split.isEmpty()
        ? split
        : Stream.concat(
                DATE.bestOf(columns).stream(),
                columns.stream().filter(column -> column.mostlyMatches(TimeFields::isDate)))
            .limit(1)
            .toList();
  }

  private static TimeFields fieldsOf(List<ColumnSample> date, List<ColumnSample> clock) {
    TimeFields.Form form =
        clock.isEmpty() || !clock.get(0).mostlyMatches(ValueParser::isNumber)
            ? TimeFields.Form.WHOLE
            : clock.size() == 1 && SplitDateColumns.holdsHhmm(clock.get(0))
                ? TimeFields.Form.HHMM
                : TimeFields.Form.PARTS;
    return new TimeFields(placesOf(date), placesOf(clock), form);
  }

  private TimeFields withNote(TimeFields time) {
    notes.accept(
        "the time is read as with "
            + FieldOptionParser.option(
                OPTION, time.columnIndexes().stream().map(columns::get).toList()));
    return time;
  }

  private static List<Integer> placesOf(List<ColumnSample> columns) {
    return columns.stream().map(ColumnSample::place).toList();
  }
}
