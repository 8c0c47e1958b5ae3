package io.freshet.core.device;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.io.IOException;

/**
 * How a gateway reaches a source. Either part is empty if it is not stated.
 *
 * @param kind the name of a {@link DeviceKind}; without one, the gateway's flags apply
 * @param address the text for {@code {source}} in templates; without one, the source's id is used
 */
public record DeviceEndpoint(String kind, String address) {
  public static final DeviceEndpoint UNSTATED = new DeviceEndpoint("", "");

  public static DeviceEndpoint of(String kind, String address) {
    return kind.isEmpty() && address.isEmpty() ? UNSTATED : new DeviceEndpoint(kind, address);
  }

  public String addressOr(String id) {
    return address.isEmpty() ? id : address;
  }

  /** Throws if a source with this kind and address could not be polled or could not answer. */
  public void check(String id, boolean push, DeviceKinds kinds) {
    DeviceTopics topics = kinds.named(kind).topics();
    if (topics != null) {
      topics.checkSource(kind, addressOr(id), push);
    } else if (kind.isEmpty() && !address.isEmpty()) {
      // The address goes into the gateway's --poll-topic, perhaps at its start.
      DeviceTopics.checkAddress(address, true);
    }
  }

  /** Writes the stated parts as fields of the JSON object that is being written. */
  public void writeFields(JsonGenerator json) throws IOException {
    if (!kind.isEmpty()) {
      json.writeStringField("device", kind);
    }
    if (!address.isEmpty()) {
      json.writeStringField("address", address);
    }
  }

  public void write(ByteWriter out) {
    out.writeString(kind).writeString(address);
  }

  public static DeviceEndpoint read(ByteReader in) {
    return of(in.readString(), in.readString());
  }
}
