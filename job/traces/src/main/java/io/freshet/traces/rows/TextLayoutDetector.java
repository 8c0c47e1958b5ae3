package io.freshet.traces.rows;

import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Detects whether a text file is CSV, JSON or a known log format, and picks its row reader. */
public final class TextLayoutDetector {
  /** How many characters at the start of a file are searched for its header or field names. */
  private static final int HEAD_CHARS = 1 << 20;

  /** The supported log formats. To add one, implement {@link LogLineSyntax} and list it here. */
  private static final List<LogLineSyntax> LOGS =
      List.of(new InfluxLineProtocol(), new MqttLogSyntax());

  private TextLayoutDetector() {}

  /**
   * Returns a reader for the text's rows.
   *
   * @param isHeader whether a line's cells are the column headings of a known trace format
   */
  public static RowReader rowsOf(
      Reader text, Predicate<List<String>> isHeader, Consumer<String> notes) throws IOException {
    String start = start(text);
    if (start.isBlank()) {
      throw new NotATraceException("it is empty; a trace has a header and rows, or JSON Lines");
    }
    PushbackReader whole = new PushbackReader(text, start.length());
    whole.unread(start.toCharArray());
    int lastBreak = start.lastIndexOf('\n');
    String head =
        start.length() >= HEAD_CHARS && lastBreak > HEAD_CHARS / 2
            ? start.substring(0, lastBreak)
            : start;
    List<String> lines = head.lines().limit(1000).toList();
    if (lines.get(0).indexOf(0) >= 0) {
      throw new NotATraceException(
          "it is not text; a trace is CSV, TSV, JSON Lines, .xlsx or Parquet, plain or in gzip or"
              + " zip");
    }
    boolean hasJson = lines.stream().anyMatch(JsonRowReader::startsJson);
    if (!hasJson && lastBreak < 0 && start.length() >= HEAD_CHARS) {
      throw new NotATraceException(
          "line 1 is too long for a header or a first row, at over 1 MiB; a trace has one row on"
              + " each line");
    }
    Optional<CsvHeader> named = CsvHeader.find(lines, hasJson ? ",\t;|" : ",\t;| ", isHeader);
    if (named.isEmpty()) {
      for (LogLineSyntax syntax : LOGS) {
        if (LogRowReader.fits(syntax, lines)) {
          return new LogRowReader(syntax, head, whole);
        }
      }
      if (hasJson) {
        return JsonRowReader.of(head, whole);
      }
    }
    CsvHeader header =
        named.or(() -> CsvHeaderDetector.headerOf(lines)).orElseGet(() -> CsvHeader.guess(lines));
    header.noteTitle(lines, notes);
    return new CsvRowReader(header, head, whole);
  }

  private static String start(Reader text) throws IOException {
    StringBuilder head = new StringBuilder();
    char[] part = new char[8192];
    for (int count; head.length() < HEAD_CHARS && (count = text.read(part)) >= 0; ) {
      head.append(part, 0, count);
    }
    return head.toString();
  }
}
