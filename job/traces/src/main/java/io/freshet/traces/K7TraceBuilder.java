package io.freshet.traces;

import io.freshet.core.fleet.Limits;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.fields.FieldNameMatcher;
import io.freshet.traces.fields.TimeFieldChooser;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.RowDiagnostics;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TimeFields;
import io.freshet.traces.rows.TimestampedRowReader;
import io.freshet.traces.rows.ValueParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads K7 files, the 6TiSCH format that lists each link's delivery ratio per packet burst. */
final class K7TraceBuilder implements TraceFormat.Builder {
  private static final String KEEP_ONE_COLUMN = "keep one such column";
  private static final FieldNameMatcher SENDER =
      new FieldNameMatcher("sender", KEEP_ONE_COLUMN, "src");
  private static final FieldNameMatcher RECEIVER =
      new FieldNameMatcher("receiver", KEEP_ONE_COLUMN, "dst");
  private static final FieldNameMatcher RATIO =
      new FieldNameMatcher("delivery ratio", KEEP_ONE_COLUMN, "pdr");
  private static final FieldNameMatcher CHANNEL =
      new FieldNameMatcher("channel", KEEP_ONE_COLUMN, "channels?");
  private static final FieldNameMatcher PACKETS =
      new FieldNameMatcher("packet count", KEEP_ONE_COLUMN, "txcount");
  private static final int DEFAULT_PACKETS = 100;
  private static final int MAX_PACKETS = 100_000;

  static final TraceFormat FORMAT =
      new TraceFormat(
          (fields, settings) ->
              SENDER.isAmong(fields) && RECEIVER.isAmong(fields) && RATIO.isAmong(fields),
          List.of("--sink"),
          K7TraceBuilder::new);

  private final TraceSettings settings;
  private final RowDiagnostics diagnostics;
  private final List<K7Trace.Burst> bursts = new ArrayList<>();
  private final Map<String, String> internedNames = new HashMap<>();

  private K7TraceBuilder(TraceSettings settings, RowDiagnostics diagnostics) {
    this.settings = settings;
    this.diagnostics = diagnostics;
  }

  @Override
  public void add(TableLocation table, RowReader rows, Consumer<String> notes) throws IOException {
    List<String> fields = rows.fields();
    int[] wanted =
        Stream.of(SENDER, RECEIVER, RATIO, CHANNEL, PACKETS)
            .mapToInt(r -> r.find(fields))
            .toArray();
    TimeFieldChooser timeChooser =
        new TimeFieldChooser(rows, ColumnSample.allOf(rows), settings.times(), notes);
    String named = settings.timeField();
    TimeFields time =
        named != null
            ? timeChooser.named(named)
            : timeChooser
                .detect()
                .orElseThrow(
                    () -> new BadInputException("the time is missing: " + timeChooser.advice()));
    TimestampedRowReader.read(
        rows, time, wanted, settings.times(), diagnostics, notes, this::addRow);
  }

  private void addRow(long line, long timeMicros, String[] values) {
    double ratio = ValueParser.share(values[2]);
    long packets = values[4].isEmpty() ? DEFAULT_PACKETS : ValueParser.wholeNumber(values[4]);
    if (values[0].isEmpty() || values[1].isEmpty() || values[2].isEmpty()) {
      diagnostics.lacking(line, "src, dst or pdr");
    } else if (ratio < 0) {
      diagnostics.unreadable(line, "a pdr that is not from 0 to 1", values[2]);
    } else if (packets < 1 || packets > MAX_PACKETS) {
      diagnostics.unreadable(line, "a tx_count that is not from 1 to 100,000", values[4]);
    } else {
      diagnostics.used();
      String sender = intern(Limits.checkId("src", node(values[0])));
      String receiver = intern(node(values[1]));
      bursts.add(
          new K7Trace.Burst(timeMicros, sender, receiver, intern(values[3]), ratio, (int) packets));
    }
  }

  private String intern(String name) {
    return internedNames.computeIfAbsent(name, Function.identity());
  }

  @Override
  public Trace finish(Consumer<String> notes) {
    diagnostics.report(notes, "a row has a datetime, src, dst, and a pdr from 0 to 1");
    return K7Trace.of(bursts, sink(settings.sink()));
  }

  /** Turns "5.0" into "5": pandas writes integers as floats in a column with missing values. */
  private static String node(String text) {
    return text.endsWith(".0") && text.matches("\\d+\\.0")
        ? text.substring(0, text.length() - 2)
        : text;
  }

  private String sink(@Nullable String named) {
    Map<String, Set<String>> senders = new TreeMap<>();
    bursts.forEach(
        row -> senders.computeIfAbsent(row.receiver(), key -> new HashSet<>()).add(row.sender()));
    if (named == null ? senders.size() == 1 : senders.containsKey(named)) {
      return named == null ? bursts.get(0).receiver() : named;
    }
    throw new BadInputException(
        (named == null
                ? "a K7 file holds the links between all nodes"
                : "no link leads into node " + UserText.quoted(named))
            + "; choose the receiver with --sink, such as "
            + senders.entrySet().stream()
                .sorted(Comparator.comparingInt(node -> -node.getValue().size()))
                .limit(3)
                .map(
                    node ->
                        UserText.quoted(node.getKey()) + " (hears " + node.getValue().size() + ")")
                .collect(Collectors.joining(", ")));
  }
}
