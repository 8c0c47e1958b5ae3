package io.freshet.traces;

import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.RowCounts;
import io.freshet.traces.rows.RowReader;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * A kind of trace that is made of rows. A new one is one class and one line in {@link TraceReader}.
 */
interface TraceFormat {
  /** Whether rows with these fields are of this kind. */
  boolean recognises(List<String> fields, TraceSettings settings);

  /** Those of {@link TraceSettings#specialOptions} that it has a use for. */
  List<String> options();

  Reading start(TraceSettings settings, RowCounts counts);

  /** A trace that is being read, from one table or several. */
  interface Reading {
    void add(TableLocation member, RowReader rows, Consumer<String> notes) throws IOException;

    Trace finish(Consumer<String> notes);
  }
}
