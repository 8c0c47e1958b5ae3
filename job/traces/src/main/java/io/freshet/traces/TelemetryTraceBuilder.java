package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.fields.DeviceIdExtractor;
import io.freshet.traces.fields.FieldNameMatcher;
import io.freshet.traces.fields.IdFieldChooser;
import io.freshet.traces.fields.KnownFieldNames;
import io.freshet.traces.fields.TimeFieldChooser;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.RowDiagnostics;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.TimestampParser;
import io.freshet.traces.rows.TimestampedRowReader;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a telemetry log: rows that each say that a device had a new sample at some time. */
final class TelemetryTraceBuilder implements TraceFormat.Builder {
  static final TraceFormat FORMAT =
      new TraceFormat(
          (fields, settings) ->
              KnownFieldNames.ID.isAmong(fields, settings.idField())
                  && KnownFieldNames.TIME.isAmong(fields, settings.timeField()),
          List.of("--slot-length auto", "--absent-after", "--from", "--until"),
          TelemetryTraceBuilder::new);

  private static final Duration DEFAULT_SLOT_LENGTH = Duration.ofSeconds(10);
  private static final long DAY_MICROS = TimeUnit.DAYS.toMicros(1);

  private final TraceSettings settings;
  private final RowDiagnostics diagnostics;
  private final long fromMicros;
  private final long untilMicros;
  private final LongListsBySource valuesBySource = new LongListsBySource();
  private final TimestampOutlierFilter outliers;

  /** The time range of each file that has no id field and was assumed to be one device. */
  private final List<LongSummaryStatistics> filesAsDevices = new ArrayList<>();

  private long rowsWithId;

  /** Suggests an {@code --id-field} in an error message, from the first table's first rows. */
  private Supplier<String> idAdvice = () -> "";

  private Supplier<String> timeAdvice = () -> "";

  private TelemetryTraceBuilder(TraceSettings settings, RowDiagnostics diagnostics) {
    this.settings = settings;
    this.diagnostics = diagnostics;
    this.fromMicros = timeOption("--from", settings.from(), Long.MIN_VALUE);
    this.untilMicros = timeOption("--until", settings.until(), Long.MAX_VALUE);
    this.outliers =
        new TimestampOutlierFilter(
            Math.max(DAY_MICROS, 1000 * slotMicros(DEFAULT_SLOT_LENGTH)),
            365 * DAY_MICROS,
            diagnostics);
  }

  @Override
  public void add(TableLocation table, RowReader rows, Consumer<String> notes) throws IOException {
    List<ColumnSample> columns = ColumnSample.allOf(rows);
    TimeFieldChooser times = new TimeFieldChooser(rows, columns, settings.times(), notes);
    String timeField = settings.timeField();
    Optional<TimeFields> found =
        timeField != null ? Optional.of(times.named(timeField)) : times.detect();
    IdFieldChooser ids = new IdFieldChooser(table, rows, columns, found.orElse(null), notes);
    TimeFields time = found.orElseThrow(() -> lackOfTime(rows, times, ids));

    String idField = settings.idField();
    DeviceIdExtractor id = idField != null ? ids.named(idField) : ids.detect();
    if (rowsWithId == 0) {
      idAdvice = ids::advice;
      timeAdvice = times::advice;
    }
    LongSummaryStatistics span = new LongSummaryStatistics();
    if (idField == null && id.isConstant()) {
      filesAsDevices.add(span);
    }
    TimestampedRowReader.read(
        rows,
        time,
        id.columnIndexes(),
        settings.times(),
        diagnostics,
        notes,
        (line, micros, values) -> {
          boolean wanted = micros >= fromMicros && micros < untilMicros;
          if (!id.forEachDevice(
              values, wanted ? device -> valuesBySource.add(device, micros) : device -> {})) {
            diagnostics.lacking(line, id.missingPart());
            return;
          }
          rowsWithId++;
          span.accept(micros);
          if (wanted) {
            diagnostics.used();
            outliers.add(micros, line);
          } else {
            diagnostics.remark(line, "left out by --from or --until");
          }
        });
  }

  private NotATraceException lackOfTime(
      RowReader rows, TimeFieldChooser times, IdFieldChooser ids) {
    if (settings.idField() != null || ids.hasKnownName()) {
      return new NotATraceException(
          "the time is missing among "
              + FieldNameMatcher.list(rows.fields())
              + ": "
              + times.advice()
              + (rows.fields().contains("cost")
                  ? ". A fleet file goes with --fleet, or to simulate"
                  : ""));
    }
    return new NotATraceException(
        "cannot tell what kind of trace this is"
            + (rows.hasHeader() ? "" : ", as it has no header")
            + ". As a telemetry log it lacks the time: "
            + times.advice()
            + ". It also lacks the device id: "
            + ids.advice()
            + ". A link trace has the header slot,source,delivered. A fleet file goes with --fleet,"
            + " or to simulate");
  }

  @Override
  public Trace finish(Consumer<String> notes) {
    refuseRareFields();
    diagnostics.report(
        notes,
        "a row needs a device id (--id-field) and a time (--time-field) such as"
            + " 2026-03-04T12:00:00Z or epoch seconds; --date-order settles dates like 03/04/2026");
    refusePiecesOfOneLog();
    TimestampOutlierFilter.TimeRange kept =
        settings.from() != null && settings.until() != null
            ? outliers.all()
            : outliers.plausible("time", "--from and --until together choose the period", notes);
    valuesBySource.sortWithin(kept.first, kept.last);
    ReportingIntervalEstimator gaps = new ReportingIntervalEstimator(valuesBySource.lists());
    boolean isSlotAuto = TraceSettings.AUTO.equals(settings.slotLength());
    long slotMicros = slotMicros(isSlotAuto ? gaps.usualGap() : DEFAULT_SLOT_LENGTH);
    refuseIfTooLong(kept, slotMicros, gaps);
    String usualGap = Durations.exact(gaps.usualGap());
    if (settings.slotLength() == null) {
      notes.accept("a slot is taken to last 10s; --slot-length sets another length");
    } else if (isSlotAuto) {
      notes.accept(
          "--slot-length auto is " + usualGap + ", the usual time between a device's rows");
    }
    Duration absence = gaps.absence(valuesBySource.lists(), slotMicros);
    Duration absentAfter = settings.absentAfter();
    if (TraceSettings.AUTO.equals(absentAfter)) {
      absentAfter = absence;
      notes.accept("--absent-after auto is " + Durations.exact(absence));
    }
    ReportingInterval interval =
        new ReportingInterval(
            gaps.usualGap(),
            absence,
            id -> gaps.absenceOf(id, slotMicros),
            settings.slotLength() == null,
            absentAfter);
    return TelemetryTrace.of(valuesBySource, kept, slotMicros, interval, notes);
  }

  private void refuseRareFields() {
    long withoutId = diagnostics.lackOf("a device id");
    long withoutTime = diagnostics.lackOf(TimestampedRowReader.TIME);
    if (settings.timeField() == null && rowsWithId > 0) {
      refuseIfRare("time", withoutTime, rowsWithId + withoutId, timeAdvice);
    }
    if (settings.idField() == null) {
      refuseIfRare("device id", withoutId, rowsWithId, idAdvice);
    }
  }

  private static void refuseIfRare(
      String field, long lacking, long having, Supplier<String> advice) {
    if (lacking > having) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the %s is missing in most rows (%,d of %,d): %s. A field that is named is used"
                  + " however rare",
              field,
              lacking,
              lacking + having,
              advice.get()));
    }
  }

  private void refusePiecesOfOneLog() {
    List<LongSummaryStatistics> files =
        filesAsDevices.stream()
            .filter(span -> span.getCount() > 0)
            .sorted(Comparator.comparingLong(LongSummaryStatistics::getMin))
            .toList();
    if (!files.isEmpty()
        && IntStream.range(1, files.size())
            .allMatch(i -> files.get(i).getMin() >= files.get(i - 1).getMax())) {
      throw new BadInputException(
          "the device id is missing, and no two files cover the same time, so they seem to be"
              + " pieces of one log: "
              + idAdvice.get());
    }
  }

  private long slotMicros(Duration otherwise) {
    Duration stated = settings.slotLength();
    Duration length = stated == null || stated.equals(TraceSettings.AUTO) ? otherwise : stated;
    return SlotLength.of("--slot-length", length).nanos() / 1000;
  }

  private long timeOption(String option, @Nullable String text, long otherwise) {
    return text == null ? otherwise : TimestampParser.ofOption(option, text, settings.times());
  }

  private void refuseIfTooLong(
      TimestampOutlierFilter.TimeRange kept, long slotMicros, ReportingIntervalEstimator gaps) {
    long slots = (kept.last - kept.first) / slotMicros + 1;
    if (slots > Trace.MAX_SLOTS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "its times run from %s (%s) to %s (%s), which makes %,d slots where a trace may have"
                  + " %,d; choose a period with --from and --until, or a longer slot%s",
              Instant.EPOCH.plus(kept.first, ChronoUnit.MICROS),
              diagnostics.describe(kept.firstLine),
              Instant.EPOCH.plus(kept.last, ChronoUnit.MICROS),
              diagnostics.describe(kept.lastLine),
              slots,
              Trace.MAX_SLOTS,
              gaps.usualGap().toNanos() / 1000 > slotMicros
                  ? ": --slot-length "
                      + Durations.exact(gaps.usualGap())
                      + " is the usual time between a device's rows"
                  : " with --slot-length"));
    }
  }
}
