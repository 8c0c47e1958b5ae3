package io.freshet.traces.rows;

import java.io.IOException;
import java.util.List;

/** Reads the rows of a table or a log. The rows can be read only once. */
public interface RowReader {
  /** The column headings or, for JSON, the field paths (such as a.b) in the first objects. */
  List<String> fields();

  /**
   * Passes each row to {@code handler}.
   *
   * @param wanted the indexes in {@link #fields()} to read; a negative index gives an empty value
   */
  void read(int[] wanted, RowDiagnostics diagnostics, Handler handler) throws IOException;

  /** Returns a separate reader of just the first rows, the last of which may be cut off. */
  RowReader head();

  /** Whether all rows have the same columns. False for JSON and logs, whose fields can vary. */
  default boolean isTable() {
    return true;
  }

  /** Whether the file names its columns. If it does not, the field names are "1", "2" and so on. */
  default boolean hasHeader() {
    return true;
  }

  /** The fields that identify a row's sender in this file format, such as an MQTT topic. */
  default List<String> senderFields() {
    return List.of();
  }

  /** Receives the rows, one at a time. */
  interface Handler {
    /** {@code values} holds the wanted fields, trimmed; a missing field is an empty string. */
    void accept(long line, String[] values);
  }
}
