package io.freshet.traces.rows;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses the lines of a log format that has no header, such as InfluxDB line protocol. */
interface LogLineSyntax {
  /** Describes a valid line, to complete the note "skipped for not being ...". */
  String what();

  /** Whether a line is a comment or similar, and is skipped without a note. */
  boolean ignores(String line);

  /**
   * Returns a line's fields, or null if the line is invalid. Nested fields, such as those of a JSON
   * payload, are included only if {@code nested} is true.
   */
  @Nullable Map<String, String> parse(String line, boolean nested);

  /** Returns the fields that identify a line's sender in this format, such as an MQTT topic. */
  List<String> senderFields(List<String> fields);
}
