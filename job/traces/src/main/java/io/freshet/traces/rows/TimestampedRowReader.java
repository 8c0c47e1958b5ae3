package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Reads rows and parses their timestamps. A row with an ambiguous date such as 03/04/2026 is
 * deferred until a later row shows whether the day comes first, so rows may arrive out of order.
 */
public final class TimestampedRowReader {
  /** Completes the note "skipped for lack of ..." for rows that have no time. */
  public static final String TIME = "a time";

  private static final int MAX_DEFERRED_ROWS = 1_000_000;

  private final TimestampParser times;
  private final RowDiagnostics diagnostics;
  private final Handler handler;
  private final List<DeferredRow> deferred = new ArrayList<>();

  /** Receives a row, with its time in microseconds since 1970. */
  public interface Handler {
    void accept(long line, long time, String[] values);
  }

  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  private record DeferredRow(long line, String time, String[] values) {}

  private TimestampedRowReader(TimestampParser times, RowDiagnostics diagnostics, Handler handler) {
    this.times = times;
    this.diagnostics = diagnostics;
    this.handler = handler;
  }

  /** Like {@link RowReader#read}, but the time fields are appended to the wanted values. */
  public static void read(
      RowReader rows,
      TimeFields time,
      int[] wanted,
      TimestampOptions settings,
      RowDiagnostics diagnostics,
      Consumer<String> notes,
      Handler handler)
      throws IOException {
    TimestampParser times = new TimestampParser(settings, time.nameAmong(rows.fields()));
    TimestampedRowReader timed = new TimestampedRowReader(times, diagnostics, handler);
    int[] all =
        IntStream.concat(
                Arrays.stream(wanted), time.columnIndexes().stream().mapToInt(place -> place))
            .toArray();
    rows.read(
        all,
        diagnostics,
        (line, values) -> timed.take(line, time.text(values, wanted.length), values));
    if (!timed.deferred.isEmpty()) {
      throw timed.ambiguity();
    }
    times.report(notes);
  }

  private void take(long line, String text, String[] values) {
    if (text.isEmpty()) {
      diagnostics.lacking(line, TIME);
      return;
    }
    try {
      pass(line, text, values);
    } catch (DateParser.AmbiguousDateException e) {
      deferred.add(new DeferredRow(line, text, values.clone()));
      if (deferred.size() > MAX_DEFERRED_ROWS) {
        throw ambiguity();
      }
    }
    if (!deferred.isEmpty() && times.knowsDateOrder()) {
      deferred.forEach(row -> pass(row.line, row.time, row.values));
      deferred.clear();
    }
  }

  private void pass(long line, String text, String[] values) {
    try {
      long time = times.read(text, line);
      if (time == TimestampParser.UNREADABLE) {
        diagnostics.unreadable(line, "an unreadable time", text);
      } else {
        handler.accept(line, time, values);
      }
    } catch (BadInputException e) {
      throw e.at("line " + line);
    }
  }

  private BadInputException ambiguity() {
    return new BadInputException(
        "line %s: %s could have the day or the month first; choose with --date-order dmy or --date-order mdy"
            .formatted(deferred.get(0).line, UserText.quoted(deferred.get(0).time)));
  }
}
