package io.freshet.traces;

import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.RowDiagnostics;
import io.freshet.traces.rows.RowReader;
import java.io.IOException;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

/**
 * A kind of trace file that consists of rows. To add one, write a {@link Builder} and list the
 * format in {@link TraceReader}.
 *
 * @param recogniser tells whether a table with the given field names has this format
 * @param options the {@link TraceSettings#formatSpecificOptions} that this format uses
 */
record TraceFormat(
    BiPredicate<List<String>, TraceSettings> recogniser,
    List<String> options,
    BiFunction<TraceSettings, RowDiagnostics, Builder> newBuilder) {
  /** Collects the rows of one or more tables, and then builds a single trace from them. */
  interface Builder {
    void add(TableLocation table, RowReader rows, Consumer<String> notes) throws IOException;

    Trace finish(Consumer<String> notes);
  }
}
