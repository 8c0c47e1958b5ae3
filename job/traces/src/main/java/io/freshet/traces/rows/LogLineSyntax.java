package io.freshet.traces.rows;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The form of each line of a log that has no header. */
interface LogLineSyntax {
  /** What a line is, to follow "not being", as in "an MQTT message". */
  String what();

  /** Whether a line is a comment or the like, and so no row. */
  boolean ignores(String line);

  /**
   * A line's fields, or null if it is not of this form. Nested ones are needed only if {@code
   * nested}.
   */
  @Nullable Map<String, String> parse(String line, boolean nested);

  /** See {@link RowReader#senderFields}. */
  List<String> senderFields(List<String> fields);
}
