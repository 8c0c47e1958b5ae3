package io.freshet.analysis.trace;

import io.freshet.analysis.trace.rows.Rows;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** A kind of trace that is made of rows. A new one is one class and one line in {@link Traces}. */
interface TraceFormat {
  /** Whether rows with these fields are of this kind. */
  boolean recognises(List<String> fields, TraceSettings settings);

  /** Those of {@link TraceSettings#specialOptions} that it has a use for. */
  List<String> options();

  Trace read(Rows rows, TraceSettings settings, Consumer<String> notes) throws IOException;
}
