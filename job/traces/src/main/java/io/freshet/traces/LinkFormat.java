package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.fields.FieldRole;
import io.freshet.traces.fields.IdFields;
import io.freshet.traces.fields.KnownFieldNames;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.RowCounts;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.ValueParser;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.commons.lang3.ArrayUtils;

/** Rows of {@code slot,source,delivered}. */
final class LinkFormat implements TraceFormat.Builder {
  private static final String ONE = "keep one such column";
  private static final FieldRole SLOT =
      new FieldRole("slot", ONE, "slot", "timeslot|slot(no|number|id|index)");
  private static final FieldRole SOURCE = new FieldRole("source", ONE, "source");
  private static final FieldRole DELIVERED =
      new FieldRole("outcome", ONE, "delivered", "isdelivered|success|received|ok");

  /** A row holds until the next, so long gaps are normal: only one past this is suspect. */
  private static final long SHORT_GAP = 1_000_000;

  static final TraceFormat FORMAT =
      new TraceFormat(LinkFormat::recognises, List.of(), LinkFormat::new);

  private final TraceSettings settings;
  private final RowCounts counts;
  private final ValuesBySource series = new ValuesBySource();
  private final TimestampOutliers timeline;

  private LinkFormat(TraceSettings settings, RowCounts counts) {
    this.settings = settings;
    this.counts = counts;
    this.timeline = new TimestampOutliers(SHORT_GAP, Long.MAX_VALUE, counts);
  }

  private static boolean recognises(List<String> fields, TraceSettings settings) {
    return settings.timeField() == null
        && SLOT.isAmong(fields)
        && DELIVERED.isAmong(fields)
        && KnownFieldNames.ID.isAmong(fields, settings.idField());
  }

  @Override
  public void add(TableLocation member, RowReader rows, Consumer<String> notes) throws IOException {
    List<String> fields = rows.fields();
    String named = settings.idField();
    IdFields source =
        named != null
            ? IdFields.named(member, rows, named)
            : IdFields.at((SOURCE.isAmong(fields) ? SOURCE : KnownFieldNames.ID).require(fields));
    int[] wanted = ArrayUtils.addAll(source.places(), SLOT.find(fields), DELIVERED.find(fields));
    int last = wanted.length - 1;
    rows.read(
        wanted,
        counts,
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
    counts.report(notes, "a row is a slot from 0 up, a source, and 1 or 0, as in 7,arm,1");
    TimestampOutliers.Stretch kept =
        timeline.plausible("slot", "add rows in between if the trace is that long", notes);
    // A gateway that numbers its slots by the clock does not start at 0.
    long origin = kept.first > Math.max(SHORT_GAP, kept.last - kept.first) ? kept.first : 0;
    if (origin > 0) {
      notes.accept("the trace starts at slot " + origin + ", which is replayed as slot 0");
    }
    if (kept.last - origin >= Trace.LONGEST) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "its slots run from %d (%s) to %d (%s), and a trace may span %,d; correct"
                  + " or remove the rows that are far off",
              kept.first,
              counts.describe(kept.lineOfFirst),
              kept.last,
              counts.describe(kept.lineOfLast),
              Trace.LONGEST));
    }
    return LinkTrace.of(series, origin, kept, notes);
  }

  private void addRow(long line, String slotText, String source, String outcome) {
    if (slotText.isEmpty() || source.isEmpty() || outcome.isEmpty()) {
      counts.lacking(line, "a slot, a source or an outcome");
      return;
    }
    long slot = ValueParser.wholeNumber(slotText);
    int delivered = ValueParser.flag(outcome);
    if (slot == ValueParser.UNREADABLE) {
      counts.unreadable(line, "an unreadable slot", slotText);
    } else if (delivered == ValueParser.UNREADABLE) {
      counts.unreadable(line, "an unreadable outcome", outcome);
    } else {
      counts.used();
      series.add(source, LinkTrace.row(slot, delivered == 1));
      timeline.add(slot, line);
    }
  }
}
