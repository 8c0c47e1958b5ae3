package io.freshet.traces.rows;

import java.io.IOException;
import java.util.List;

/** The rows of a table or a log, to be read once. */
public interface RowReader {
  /** The column headings, or the dotted paths of the first JSON objects. */
  List<String> fields();

  /**
   * Hands over each row.
   *
   * @param wanted places in {@link #fields()}; a negative one stands for a field that is not there
   */
  void read(int[] wanted, RowDiagnostics diagnostics, Handler handler) throws IOException;

  /** The first rows, which can be read without using these up. The last may be cut short. */
  RowReader head();

  /** Whether every row has the same columns, as the rows of a log of events do not. */
  default boolean isTable() {
    return true;
  }

  /** If not, the fields are named by their numbers. */
  default boolean hasHeader() {
    return true;
  }

  /** The fields that tell senders apart in this format, whatever their names. */
  default List<String> senderFields() {
    return List.of();
  }

  /** Takes a row. */
  interface Handler {
    /** The values are those wanted, trimmed, and empty where the row lacks one. */
    void accept(long line, String[] values);
  }
}
