package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.fields.DeviceIdExtractor;
import io.freshet.traces.fields.FieldNameMatcher;
import io.freshet.traces.fields.KnownFieldNames;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.RowDiagnostics;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.ValueParser;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.commons.lang3.ArrayUtils;

/** Reads a link trace, whose rows have the form {@code slot,source,delivered}. */
final class LinkTraceBuilder implements TraceFormat.Builder {
  private static final String KEEP_ONE_COLUMN = "keep one such column";
  private static final FieldNameMatcher SLOT =
      new FieldNameMatcher("slot", KEEP_ONE_COLUMN, "slot", "timeslot|slot(no|number|id|index)");
  private static final FieldNameMatcher SOURCE =
      new FieldNameMatcher("source", KEEP_ONE_COLUMN, "source");
  private static final FieldNameMatcher DELIVERED =
      new FieldNameMatcher(
          "outcome", KEEP_ONE_COLUMN, "delivered", "isdelivered|success|received|ok");

  /** Rows this many slots apart are not outliers, as a link keeps its state between rows. */
  private static final long PLAUSIBLE_GAP_SLOTS = 1_000_000;

  static final TraceFormat FORMAT =
      new TraceFormat(LinkTraceBuilder::recognises, List.of(), LinkTraceBuilder::new);

  private final TraceSettings settings;
  private final RowDiagnostics diagnostics;
  private final LongListsBySource valuesBySource = new LongListsBySource();
  private final TimestampOutlierFilter outliers;

  private LinkTraceBuilder(TraceSettings settings, RowDiagnostics diagnostics) {
    this.settings = settings;
    this.diagnostics = diagnostics;
    this.outliers = new TimestampOutlierFilter(PLAUSIBLE_GAP_SLOTS, Long.MAX_VALUE, diagnostics);
  }

  private static boolean recognises(List<String> fields, TraceSettings settings) {
    return settings.timeField() == null
        && SLOT.isAmong(fields)
        && DELIVERED.isAmong(fields)
        && KnownFieldNames.ID.isAmong(fields, settings.idField());
  }

  @Override
  public void add(TableLocation table, RowReader rows, Consumer<String> notes) throws IOException {
    List<String> fields = rows.fields();
    String named = settings.idField();
    DeviceIdExtractor source =
        named != null
            ? DeviceIdExtractor.named(table, rows, named)
            : DeviceIdExtractor.at(
                (SOURCE.isAmong(fields) ? SOURCE : KnownFieldNames.ID).require(fields));
    int[] wanted =
        ArrayUtils.addAll(source.columnIndexes(), SLOT.find(fields), DELIVERED.find(fields));
    int last = wanted.length - 1;
    rows.read(
        wanted,
        diagnostics,
        (line, values) -> {
          try {
            addRow(line, values[last - 1], source.idOf(values), values[last]);
          } catch (BadInputException e) {
            throw e.at("line " + line);
          }
        });
  }

  @Override
  public Trace finish(Consumer<String> notes) {
    diagnostics.report(notes, "a row is a slot from 0 up, a source, and 1 or 0, as in 7,arm,1");
    TimestampOutlierFilter.TimeRange kept =
        outliers.plausible("slot", "add rows in between if the trace is that long", notes);
    // Slot numbers that were derived from the clock start far above 0, so shift them to 0.
    long origin =
        kept.first > Math.max(PLAUSIBLE_GAP_SLOTS, kept.last - kept.first) ? kept.first : 0;
    if (origin > 0) {
      notes.accept("the trace starts at slot " + origin + ", which is replayed as slot 0");
    }
    if (kept.last - origin >= Trace.MAX_SLOTS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "its slots run from %d (%s) to %d (%s), and a trace may span %,d; correct"
                  + " or remove the rows that are far off",
              kept.first,
              diagnostics.describe(kept.firstLine),
              kept.last,
              diagnostics.describe(kept.lastLine),
              Trace.MAX_SLOTS));
    }
    return LinkTrace.of(valuesBySource, origin, kept, notes);
  }

  private void addRow(long line, String slotText, String source, String outcome) {
    if (slotText.isEmpty() || source.isEmpty() || outcome.isEmpty()) {
      diagnostics.lacking(line, "a slot, a source or an outcome");
      return;
    }
    long slot = ValueParser.wholeNumber(slotText);
    int delivered = ValueParser.flag(outcome);
    if (slot == ValueParser.UNREADABLE) {
      diagnostics.unreadable(line, "an unreadable slot", slotText);
    } else if (delivered == ValueParser.UNREADABLE) {
      diagnostics.unreadable(line, "an unreadable outcome", outcome);
    } else {
      diagnostics.used();
      valuesBySource.add(source, LinkTrace.pack(slot, delivered == 1));
      outliers.add(slot, line);
    }
  }
}
