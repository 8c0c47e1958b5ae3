package io.freshet.traces;

import io.freshet.traces.fields.KnownFieldNames;
import io.freshet.traces.rows.RowCounts;
import java.util.List;

/** Rows with a time, that say which devices had a new sample then. */
final class TelemetryFormat implements TraceFormat {
  @Override
  public boolean recognises(List<String> fields, TraceSettings settings) {
    return KnownFieldNames.ID.isAmong(fields, settings.idField())
        && KnownFieldNames.TIME.isAmong(fields, settings.timeField());
  }

  @Override
  public List<String> options() {
    return List.of("--slot-length auto", "--absent-after", "--from", "--until");
  }

  @Override
  public Reading start(TraceSettings settings, RowCounts counts) {
    return new TelemetryLogReader(settings, counts);
  }
}
