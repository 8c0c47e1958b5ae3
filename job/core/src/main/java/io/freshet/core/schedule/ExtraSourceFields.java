package io.freshet.core.schedule;

import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.TimeBasedFields;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;

/** Stores the fields of a shard's sources that no policy reads: device, address and durations. */
public final class ExtraSourceFields {
  private record Extras(DeviceEndpoint endpoint, TimeBasedFields timeBased) {}

  private static final Extras NONE = new Extras(DeviceEndpoint.UNSTATED, TimeBasedFields.NOTHING);

  private final ObjectColumn<Extras> extras;

  ExtraSourceFields(PageStore store) {
    extras =
        store.objects(
            PageKind.EXTRA_FIELDS,
            NONE,
            (one, out) -> {
              one.endpoint.write(out);
              one.timeBased.write(out);
            },
            in -> new Extras(DeviceEndpoint.read(in), TimeBasedFields.read(in)));
  }

  public DeviceEndpoint endpoint(int row) {
    return extras.get(row).endpoint;
  }

  TimeBasedFields timeBased(int row) {
    return extras.get(row).timeBased;
  }

  void put(int row, Source source) {
    extras.set(
        row, source.hasExtraFields() ? new Extras(source.endpoint(), source.timeBased()) : NONE);
  }

  void remove(int row) {
    extras.set(row, NONE);
  }
}
