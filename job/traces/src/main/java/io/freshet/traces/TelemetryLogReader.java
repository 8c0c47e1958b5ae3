package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.fields.FieldRole;
import io.freshet.traces.fields.IdFieldChooser;
import io.freshet.traces.fields.IdFields;
import io.freshet.traces.fields.KnownFieldNames;
import io.freshet.traces.fields.TimeFieldChooser;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.RowCounts;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.TimedRows;
import io.freshet.traces.rows.TimestampParser;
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

/**
 * Gathers each device's times from the tables of a telemetry log. All times are in microseconds.
 */
final class TelemetryLogReader implements TraceFormat.Builder {
  static final TraceFormat FORMAT =
      new TraceFormat(
          (fields, settings) ->
              KnownFieldNames.ID.isAmong(fields, settings.idField())
                  && KnownFieldNames.TIME.isAmong(fields, settings.timeField()),
          List.of("--slot-length auto", "--absent-after", "--from", "--until"),
          TelemetryLogReader::new);

  private static final Duration USUAL_SLOT = Duration.ofSeconds(10);
  private static final long DAY = TimeUnit.DAYS.toMicros(1);

  private final TraceSettings settings;
  private final RowCounts counts;
  private final long from;
  private final long until;
  private final ValuesBySource series = new ValuesBySource();
  private final TimestampOutliers timeline;

  /** The times of each file that was taken for one device without being told so. */
  private final List<LongSummaryStatistics> filesAsDevices = new ArrayList<>();

  private long rowsWithId;

  /** These look at the first table's first rows, and only if they are needed. */
  private Supplier<String> idCure = () -> "";

  private Supplier<String> timeCure = () -> "";

  private TelemetryLogReader(TraceSettings settings, RowCounts counts) {
    this.settings = settings;
    this.counts = counts;
    this.from = bound("--from", settings.from(), Long.MIN_VALUE);
    this.until = bound("--until", settings.until(), Long.MAX_VALUE);
    this.timeline =
        new TimestampOutliers(Math.max(DAY, 1000 * slotLength(USUAL_SLOT)), 365 * DAY, counts);
  }

  @Override
  public void add(TableLocation member, RowReader rows, Consumer<String> notes) throws IOException {
    List<ColumnSample> columns = ColumnSample.allOf(rows);
    TimeFieldChooser times = new TimeFieldChooser(rows, columns, settings.times(), notes);
    String timeField = settings.timeField();
    Optional<TimeFields> found =
        timeField != null ? Optional.of(times.named(timeField)) : times.evident();
    IdFieldChooser ids = new IdFieldChooser(member, rows, columns, found.orElse(null), notes);
    TimeFields time = found.orElseThrow(() -> lackOfTime(rows, times, ids));

    String idField = settings.idField();
    IdFields id = idField != null ? ids.named(idField) : ids.evident();
    if (rowsWithId == 0) {
      idCure = ids::cure;
      timeCure = times::cure;
    }
    LongSummaryStatistics span = new LongSummaryStatistics();
    if (idField == null && id.isConstant()) {
      filesAsDevices.add(span);
    }
    TimedRows.read(
        rows,
        time,
        id.places(),
        settings.times(),
        counts,
        notes,
        (line, micros, values) -> {
          boolean wanted = micros >= from && micros < until;
          if (!id.forEachDevice(
              values, wanted ? device -> series.add(device, micros) : device -> {})) {
            counts.lacking(line, id.lack());
            return;
          }
          rowsWithId++;
          span.accept(micros);
          if (wanted) {
            counts.used();
            timeline.add(micros, line);
          } else {
            counts.remark(line, "left out by --from or --until");
          }
        });
  }

  private NotATraceException lackOfTime(
      RowReader rows, TimeFieldChooser times, IdFieldChooser ids) {
    if (settings.idField() != null || ids.hasKnownName()) {
      return new NotATraceException(
          "the time is missing among "
              + FieldRole.list(rows.fields())
              + ": "
              + times.cure()
              + (rows.fields().contains("cost")
                  ? ". A fleet file goes with --fleet, or to simulate"
                  : ""));
    }
    return new NotATraceException(
        "cannot tell what kind of trace this is"
            + (rows.hasHeader() ? "" : ", as it has no header")
            + ". As a telemetry log it lacks the time: "
            + times.cure()
            + ". It also lacks the device id: "
            + ids.cure()
            + ". A link trace has the header slot,source,delivered. A fleet file goes with --fleet,"
            + " or to simulate");
  }

  @Override
  public Trace finish(Consumer<String> notes) {
    refuseRareFields();
    counts.report(
        notes,
        "a row needs a device id (--id-field) and a time (--time-field) such as"
            + " 2026-03-04T12:00:00Z or epoch seconds; --date-order settles dates like 03/04/2026");
    refusePiecesOfOneLog();
    TimestampOutliers.Stretch kept =
        settings.from() != null && settings.until() != null
            ? timeline.all()
            : timeline.plausible("time", "--from and --until together choose the period", notes);
    series.sortWithin(kept.first, kept.last);
    UsualReportGap gaps = new UsualReportGap(series.lists());
    boolean isSlotAuto = TraceSettings.AUTO.equals(settings.slotLength());
    long slotLength = slotLength(isSlotAuto ? gaps.slotLength() : USUAL_SLOT);
    refuseIfEndless(kept, slotLength, gaps);
    String usualGap = Durations.exact(gaps.slotLength());
    if (settings.slotLength() == null) {
      notes.accept("a slot is taken to last 10s; --slot-length sets another length");
    } else if (isSlotAuto) {
      notes.accept(
          "--slot-length auto is " + usualGap + ", the usual time between a device's rows");
    }
    Duration absence = gaps.absence(series.lists(), slotLength);
    Duration absentAfter = settings.absentAfter();
    if (TraceSettings.AUTO.equals(absentAfter)) {
      absentAfter = absence;
      notes.accept("--absent-after auto is " + Durations.exact(absence));
    }
    ReportingInterval cadence =
        new ReportingInterval(
            gaps.slotLength(),
            absence,
            id -> gaps.absenceOf(id, slotLength),
            settings.slotLength() == null,
            absentAfter);
    return TelemetryLog.of(series, kept, slotLength, cadence, notes);
  }

  private void refuseRareFields() {
    long withoutId = counts.lackOf("a device id");
    long withoutTime = counts.lackOf(TimedRows.TIME);
    if (settings.timeField() == null && rowsWithId > 0) {
      refuseIfRare("time", withoutTime, rowsWithId + withoutId, timeCure);
    }
    if (settings.idField() == null) {
      refuseIfRare("device id", withoutId, rowsWithId, idCure);
    }
  }

  private static void refuseIfRare(String field, long lacking, long having, Supplier<String> cure) {
    if (lacking > having) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the %s is missing in most rows (%,d of %,d): %s. A field that is named is used"
                  + " however rare",
              field,
              lacking,
              lacking + having,
              cure.get()));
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
              + idCure.get());
    }
  }

  private long slotLength(Duration otherwise) {
    Duration stated = settings.slotLength();
    Duration length = stated == null || stated.equals(TraceSettings.AUTO) ? otherwise : stated;
    return SlotLength.of("--slot-length", length).nanos() / 1000;
  }

  private long bound(String option, @Nullable String text, long otherwise) {
    return text == null ? otherwise : TimestampParser.ofOption(option, text, settings.times());
  }

  private void refuseIfEndless(
      TimestampOutliers.Stretch kept, long slotLength, UsualReportGap gaps) {
    long slots = (kept.last - kept.first) / slotLength + 1;
    if (slots > Trace.LONGEST) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "its times run from %s (%s) to %s (%s), which makes %,d slots where a trace may have"
                  + " %,d; choose a period with --from and --until, or a longer slot%s",
              Instant.EPOCH.plus(kept.first, ChronoUnit.MICROS),
              counts.describe(kept.lineOfFirst),
              Instant.EPOCH.plus(kept.last, ChronoUnit.MICROS),
              counts.describe(kept.lineOfLast),
              slots,
              Trace.LONGEST,
              gaps.slotLength().toNanos() / 1000 > slotLength
                  ? ": --slot-length "
                      + Durations.exact(gaps.slotLength())
                      + " is the usual time between a device's rows"
                  : " with --slot-length"));
    }
  }
}
