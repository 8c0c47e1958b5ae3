package io.freshet.core.schedule;

import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.TimeBasedFields;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;

/** The fields of a shard's sources that the ranking does not read. */
public final class ExtraSourceFields {
  private record Note(DeviceEndpoint endpoint, TimeBasedFields inTime) {}

  private static final Note NONE = new Note(DeviceEndpoint.UNSTATED, TimeBasedFields.NOTHING);

  private final ObjectColumn<Note> notes;

  ExtraSourceFields(PageStore store) {
    notes =
        store.objects(
            PageKind.NOTES,
            NONE,
            (note, out) -> {
              note.endpoint.write(out);
              note.inTime.write(out);
            },
            in -> new Note(DeviceEndpoint.read(in), TimeBasedFields.read(in)));
  }

  public DeviceEndpoint endpoint(int row) {
    return notes.get(row).endpoint;
  }

  TimeBasedFields inTime(int row) {
    return notes.get(row).inTime;
  }

  void put(int row, Source source) {
    notes.set(row, source.hasNotes() ? new Note(source.endpoint(), source.inTime()) : NONE);
  }

  void remove(int row) {
    notes.set(row, NONE);
  }
}
