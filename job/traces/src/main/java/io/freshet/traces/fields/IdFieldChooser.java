package io.freshet.traces.fields;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.ValueParser;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides where the device id of a telemetry log's rows comes from. It tries the log format's
 * sender field (such as an MQTT topic), a field with a known name, the file name, and one device
 * per column. If the data is ambiguous, it throws an error that suggests an {@code --id-field}.
 */
public final class IdFieldChooser {
  static final String OPTION = "--id-field";

  private final TableLocation table;
  private final RowReader rows;
  private final Consumer<String> notes;
  private final List<ColumnSample> times;
  private final Supplier<long[]> roughTimes;
  private @Nullable IdColumnRanking idRanking;

  /** The table's columns, without those that hold the time. */
  private final List<ColumnSample> columns;

  /** {@code time} is null if no time field was found. */
  public IdFieldChooser(
      TableLocation table,
      RowReader rows,
      List<ColumnSample> columns,
      @Nullable TimeFields time,
      Consumer<String> notes) {
    List<Integer> columnIndexes = time == null ? List.of() : time.columnIndexes();
    this.table = table;
    this.rows = rows;
    this.notes = notes;
    this.roughTimes =
        () ->
            time != null
                ? time.roughTimesOf(columns)
                : LongStream.range(0, columns.isEmpty() ? 0 : columns.get(0).values().size())
                    .toArray();
    this.times = columnIndexes.stream().map(columns::get).toList();
    this.columns =
        columns.stream().filter(column -> !columnIndexes.contains(column.place())).toList();
  }

  public DeviceIdExtractor named(String list) {
    return list.equals(DeviceIdExtractor.COLUMN)
        ? DeviceIdExtractor.eachOf(WideTableDetector.devices(columns))
        : DeviceIdExtractor.named(table, rows, list);
  }

  public DeviceIdExtractor detect() {
    Optional<ColumnSample> known = byFormat().or(this::byName);
    if (known.isPresent()) {
      SharedIdWarning.note(known.get(), columns, notes);
      return DeviceIdExtractor.at(known.get().place());
    }
    if (table.siblings() != TableLocation.Siblings.NONE && !timesRepeat()) {
      return byFile();
    }
    List<ColumnSample> likely = idRanking().among(columns);
    List<ColumnSample> repeated = likely.stream().filter(IdColumnRanking::repeats).toList();
    if (!rows.hasHeader() && repeated.size() == 1 && cannotBeAReading(repeated.get(0))) {
      notes.accept(
          "it has no header, and the device id is read as with "
              + FieldOptionParser.option(OPTION, repeated));
      return DeviceIdExtractor.at(repeated.get(0).place());
    }
    List<ColumnSample> devices = WideTableDetector.devices(columns);
    if (rows.isTable()
        && rows.hasHeader()
        && !timesRepeat()
        && WideTableDetector.isWideTable(devices, idRanking())) {
      notes.accept(
          "each of the columns %s is taken for a device, and an empty cell for no sample; %s names a column of ids instead"
              .formatted(FieldNameMatcher.listNames(devices), OPTION));
      return DeviceIdExtractor.eachOf(devices);
    }
    // Accept an id field that most sampled rows lack, since later rows may have it.
    // TelemetryTraceBuilder refuses the log if most of all its rows lack the id.
    List<ColumnSample> rare = KnownFieldNames.ID.bestOf(columns);
    if (rare.isEmpty()) {
      throw new BadInputException(
          (rows.hasHeader() ? "" : "it has no header, and ")
              + "the device id is missing: "
              + advice());
    }
    return DeviceIdExtractor.at(rare.get(0).place());
  }

  /** Whether any field has a name that is usual for a device id. */
  public boolean hasKnownName() {
    return !KnownFieldNames.ID.bestOf(columns).isEmpty();
  }

  /** Returns advice for the error message when no field is clearly the device id. */
  public String advice() {
    Stream<ColumnSample> named =
        columns.stream()
            .filter(
                column ->
                    KnownFieldNames.ID.isAmong(List.of(column.name())) && column.distinct() > 1)
            .sorted(Comparator.comparing(ColumnSample::isMostlyEmpty));
    List<ColumnSample> likely =
        Stream.concat(named, idRanking().among(columns).stream().filter(this::isWorthTrying))
            .distinct()
            .toList();
    String time =
        rows.hasHeader() || times.isEmpty()
            ? ""
            : " " + FieldOptionParser.option("--time-field", times);
    String among = rows.fields().isEmpty() ? "" : " among " + FieldNameMatcher.list(rows.fields());
    String advice =
        likely.isEmpty()
            ? "no field looks like one" + among + ", but " + OPTION + " can name it"
            : FieldOptionParser.suggest(OPTION, likely) + time;
    String ifWide = rows.isTable() ? ". If each column is a device, use --id-field @column" : "";
    String ifFiles =
        ". If each file is one, name them all or their folder, or use --id-field @file";
    return times.isEmpty() ? advice : advice + ifWide + ifFiles;
  }

  /** Whether to suggest a column as the id. Numbers in evenly timed rows are likely readings. */
  private boolean isWorthTrying(ColumnSample column) {
    return !rows.hasHeader()
        || IdColumnRanking.isText(column)
        || IdColumnRanking.hasIdLikeName(column)
        || idRanking().takesTurns(column)
        || !idRanking().timesAreEven();
  }

  /** Picks the id from the MQTT topic or InfluxDB tags: one named like an id, or that varies. */
  private Optional<ColumnSample> byFormat() {
    List<ColumnSample> senders =
        filled().stream().filter(column -> rows.senderFields().contains(column.name())).toList();
    List<ColumnSample> varied = senders.stream().filter(column -> column.distinct() > 1).toList();
    if (senders.size() > 1 && !KnownFieldNames.ID.bestOf(senders).isEmpty()) {
      return requireUnique(KnownFieldNames.ID.bestOf(senders));
    }
    if (varied.isEmpty() && senders.size() == 1) {
      // A single topic may carry many devices' messages, so look for an id in the payload.
      return KnownFieldNames.ID.bestOf(filled()).stream()
          .filter(column -> column.distinct() > 1)
          .findFirst()
          .or(() -> requireUnique(senders));
    }
    return varied.size() == 1 ? requireUnique(varied) : Optional.empty();
  }

  private Optional<ColumnSample> byName() {
    // Skip columns of readings: in a table with a column per device, one may be named "meter".
    Predicate<ColumnSample> mayBeId =
        column ->
            IdColumnRanking.hasIdLikeName(column) || columns.size() < 3 || !column.holdsFractions();
    List<ColumnSample> best = KnownFieldNames.ID.bestOf(filled().stream().filter(mayBeId).toList());
    boolean isOnlyFile = table.siblings() == TableLocation.Siblings.NONE;
    Optional<ColumnSample> chosen =
        requireUnique(best).filter(column -> isOnlyFile || !numbersTheRows(column));
    List<ColumnSample> bestOfAll = KnownFieldNames.ID.bestOf(columns);
    if (chosen.isPresent()
        && chosen.get().distinct() == 1
        && bestOfAll.get(0).isMostlyEmpty()
        && bestOfAll.get(0).distinct() > 1) {
      throw new BadInputException(
          "the device id is missing in most rows, and %s is the same in all: %s"
              .formatted(UserText.quoted(chosen.get().name()), advice()));
    }
    if (chosen.isPresent() && KnownFieldNames.ID.hasRivals(rows.fields())) {
      notes.accept(FieldOptionParser.noteOfChoice(OPTION, chosen.get()));
    }
    return chosen;
  }

  private boolean numbersTheRows(ColumnSample column) {
    return column.name().equalsIgnoreCase("id")
        && column.mostlyMatches(ValueParser::isNumber)
        && column.distinct() == column.values().size()
        && column.distinct() > 2
        && !idRanking().timesRepeat();
  }

  private List<ColumnSample> filled() {
    return columns.stream().filter(column -> !column.isMostlyEmpty()).toList();
  }

  private static Optional<ColumnSample> requireUnique(List<ColumnSample> best) {
    if (best.size() > 1) {
      throw new BadInputException(
          "the device id could be any of %s; run it again with %s, or another, or several with commas"
              .formatted(
                  FieldNameMatcher.listNames(best),
                  FieldOptionParser.option(OPTION, best.subList(0, 1))));
    }
    return best.stream().findFirst();
  }

  private DeviceIdExtractor byFile() {
    if (table.siblings() == TableLocation.Siblings.UNCLEAR) {
      throw new BadInputException(
          "the device id is missing, and the files lie in several folders; run it again with %1$s %2$s if each folder is a device, or %1$s %3$s if each file name is"
              .formatted(OPTION, DeviceIdExtractor.FOLDER, DeviceIdExtractor.FILE));
    }
    boolean byFolder = table.siblings() == TableLocation.Siblings.BY_FOLDER;
    notes.accept(
        "each %s is taken for one device, of its name; %s names a field instead"
            .formatted(byFolder ? "folder" : "file or sheet", OPTION));
    return named(byFolder ? DeviceIdExtractor.FOLDER : DeviceIdExtractor.FILE);
  }

  /**
   * Whether a column of a file with no header must be an id and not an integer measurement.
   * Measurements usually come last in a row, so the column's position is the main evidence.
   */
  private boolean cannotBeAReading(ColumnSample column) {
    return idRanking().recurs(column)
        && (IdColumnRanking.isText(column)
            || column.place() < times.get(0).place()
            || (column.place() < rows.fields().size() - 1
                && (column.distinct() == 1 || !IdColumnRanking.isFlag(column))));
  }

  private IdColumnRanking idRanking() {
    if (idRanking == null) {
      idRanking = new IdColumnRanking(roughTimes.get());
    }
    return idRanking;
  }

  /** Whether the file seems to hold several devices: times repeat, and a column acts as an id. */
  private boolean timesRepeat() {
    return idRanking().timesRepeat()
        && idRanking().among(columns).stream()
            .anyMatch(column -> column.distinct() > 1 && idRanking().takesTurns(column));
  }
}
