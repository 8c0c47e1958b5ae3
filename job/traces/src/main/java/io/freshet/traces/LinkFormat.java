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
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Rows of {@code slot,source,delivered}. */
final class LinkFormat implements TraceFormat {
  private static final String ONE = "keep one such column";
  private static final FieldRole SLOT =
      new FieldRole("slot", ONE, "slot", "timeslot|slot(no|number|id|index)");
  private static final FieldRole SOURCE = new FieldRole("source", ONE, "source");
  private static final FieldRole DELIVERED =
      new FieldRole("outcome", ONE, "delivered", "isdelivered|success|received|ok");

  /** A row holds until the next, so long gaps are normal: only one past this is suspect. */
  private static final long SHORT_GAP = 1_000_000;

  @Override
  public boolean recognises(List<String> fields, TraceSettings settings) {
    return settings.timeField() == null
        && SLOT.isAmong(fields)
        && DELIVERED.isAmong(fields)
        && KnownFieldNames.ID.isAmong(fields, settings.idField());
  }

  @Override
  public List<String> options() {
    return List.of();
  }

  @Override
  public Reading start(TraceSettings settings, RowCounts counts) {
    ValuesBySource series = new ValuesBySource();
    TimestampOutliers timeline = new TimestampOutliers(SHORT_GAP, Long.MAX_VALUE, counts);
    return new Reading() {
      @Override
      public void add(TableLocation member, RowReader rows, Consumer<String> notes)
          throws IOException {
        List<String> fields = rows.fields();
        String named = settings.idField();
        IdFields source =
            named != null
                ? IdFields.named(member, rows, named)
                : IdFields.at(
                    (SOURCE.isAmong(fields) ? SOURCE : KnownFieldNames.ID).require(fields));
        int[] wanted =
            IntStream.concat(
                    Arrays.stream(source.places()),
                    IntStream.of(SLOT.find(fields), DELIVERED.find(fields)))
                .toArray();
        int last = wanted.length - 1;
        rows.read(
            wanted,
            counts,
            (line, values) -> {
              try {
                take(
                    line,
                    new String[] {values[last - 1], source.idOf(values), values[last]},
                    counts,
                    series,
                    timeline);
              } catch (BadInputException e) {
                throw e.at("line " + line);
              }
            });
      }

      @Override
      public Trace finish(Consumer<String> notes) {
        return traceOf(series, timeline, counts, notes);
      }
    };
  }

  private static Trace traceOf(
      ValuesBySource series, TimestampOutliers timeline, RowCounts counts, Consumer<String> notes) {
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

  private static void take(
      long line,
      String[] values,
      RowCounts counts,
      ValuesBySource series,
      TimestampOutliers timeline) {
    if (values[0].isEmpty() || values[1].isEmpty() || values[2].isEmpty()) {
      counts.lacking(line, "a slot, a source or an outcome");
      return;
    }
    long slot = ValueParser.wholeNumber(values[0]);
    int delivered = ValueParser.flag(values[2]);
    if (slot == ValueParser.UNREADABLE) {
      counts.unreadable(line, "an unreadable slot", values[0]);
    } else if (delivered == ValueParser.UNREADABLE) {
      counts.unreadable(line, "an unreadable outcome", values[2]);
    } else {
      counts.used();
      series.add(values[1], LinkTrace.row(slot, delivered == 1));
      timeline.add(slot, line);
    }
  }
}
