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
 * Reads rows that have a time. A row whose date reads both ways waits until a later one shows the
 * order of day and month, so the rows may come out of order.
 */
public final class TimedRows {
  /** What {@link RowCounts} is told that a row lacks. */
  public static final String TIME = "a time";

  private static final int MOST_WAITING = 1_000_000;

  private final TimestampParser times;
  private final RowCounts counts;
  private final Handler handler;
  private final List<Waiting> waiting = new ArrayList<>();

  /** Takes a row, with its time in microseconds since 1970. */
  public interface Handler {
    void accept(long line, long time, String[] values);
  }

  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  private record Waiting(long line, String time, String[] values) {}

  private TimedRows(TimestampParser times, RowCounts counts, Handler handler) {
    this.times = times;
    this.counts = counts;
    this.handler = handler;
  }

  /** As {@link RowReader#read}. The values go on past those wanted. */
  public static void read(
      RowReader rows,
      TimeFields time,
      int[] wanted,
      TimeSettings settings,
      RowCounts counts,
      Consumer<String> notes,
      Handler handler)
      throws IOException {
    TimestampParser times = new TimestampParser(settings, time.nameAmong(rows.fields()));
    TimedRows timed = new TimedRows(times, counts, handler);
    int[] all =
        IntStream.concat(Arrays.stream(wanted), time.places().stream().mapToInt(place -> place))
            .toArray();
    rows.read(
        all, counts, (line, values) -> timed.take(line, time.text(values, wanted.length), values));
    if (!timed.waiting.isEmpty()) {
      throw timed.ambiguity();
    }
    times.report(notes);
  }

  private void take(long line, String text, String[] values) {
    if (text.isEmpty()) {
      counts.lacking(line, TIME);
      return;
    }
    try {
      pass(line, text, values);
    } catch (DateParser.Ambiguous e) {
      waiting.add(new Waiting(line, text, values.clone()));
      if (waiting.size() > MOST_WAITING) {
        throw ambiguity();
      }
    }
    if (!waiting.isEmpty() && times.knowsDateOrder()) {
      waiting.forEach(row -> pass(row.line, row.time, row.values));
      waiting.clear();
    }
  }

  private void pass(long line, String text, String[] values) {
    try {
      long time = times.read(text, line);
      if (time == TimestampParser.UNREADABLE) {
        counts.unreadable(line, "an unreadable time", text);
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
            .formatted(waiting.get(0).line, UserText.quoted(waiting.get(0).time)));
  }
}
