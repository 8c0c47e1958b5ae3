package io.freshet.analysis.trace.rows;

import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The rows of a CSV, TSV or JSON file, to be read once. */
public interface Rows {
  /** How much of a file is searched for its header or its field names. */
  int HEAD_CHARS = 1 << 20;

  /** The column headings, or the dotted paths of the first JSON objects. */
  List<String> fields();

  /**
   * Hands over each row.
   *
   * @param wanted places in {@link #fields()}; a negative one stands for a field that is not there
   */
  void read(int[] wanted, RowCounts counts, Handler handler) throws IOException;

  /** Takes a row. */
  interface Handler {
    /** The values are those wanted, trimmed, and empty where the row lacks one. */
    void accept(long line, String[] values);
  }

  /**
   * Finds out how the text is laid out.
   *
   * @param isHeader whether a line's cells are the headings of something that can be read
   */
  static Rows of(Reader text, Predicate<List<String>> isHeader, Consumer<String> notes)
      throws IOException {
    String head = head(text);
    if (head.isBlank()) {
      throw new BadInputException("it is empty; a trace has a header and rows, or JSON Lines");
    }
    PushbackReader whole = new PushbackReader(text, head.length());
    whole.unread(head.toCharArray());
    List<String> lines = head.lines().limit(1000).toList();
    if (lines.get(0).indexOf(0) >= 0) {
      throw new BadInputException(
          "it is not text; a trace is CSV, TSV or JSON Lines, plain or gzip");
    }
    boolean hasJson = lines.stream().anyMatch(JsonRows::startsJson);
    Optional<Header> header = Header.find(lines, hasJson ? ",\t;|" : ",\t;| ", isHeader);
    if (header.isEmpty() && hasJson) {
      return new JsonRows(head, whole);
    }
    header.ifPresent(found -> found.noteTitle(lines, notes));
    return new DelimitedRows(header.orElseGet(() -> Header.guess(lines)), whole);
  }

  private static String head(Reader text) throws IOException {
    StringBuilder head = new StringBuilder();
    char[] part = new char[8192];
    for (int count; head.length() < HEAD_CHARS && (count = text.read(part)) >= 0; ) {
      head.append(part, 0, count);
    }
    return head.toString();
  }
}
