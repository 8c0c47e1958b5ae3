package io.freshet.core.device;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.IOException;

/**
 * How a gateway reaches a source. Either part is empty if it is not stated.
 *
 * @param kind the name of a {@link DeviceKind}; without one, the gateway's flags apply
 * @param address what stands for {@code {source}}; without one, the source's id does
 */
public record DeviceEndpoint(String kind, String address) {
  public static final DeviceEndpoint UNSTATED = new DeviceEndpoint("", "");

  public static DeviceEndpoint of(String kind, String address) {
    return kind.isEmpty() && address.isEmpty() ? UNSTATED : new DeviceEndpoint(kind, address);
  }

  public String addressOr(String id) {
    return address.isEmpty() ? id : address;
  }

  /** Refuses a source that could not be polled or heard as this says. */
  public void check(String id, boolean push, DeviceKinds kinds) {
    if (kind.isEmpty()) {
      checkInTopic(address, true);
      return;
    }
    DeviceKind known = kinds.named(kind);
    known
        .topics()
        .filter(topic -> topic.has(TopicTemplate.SOURCE))
        .forEach(
            topic -> checkInTopic(addressOr(id), topic.text().startsWith(TopicTemplate.SOURCE)));
    if (known.pollTopic() == null && !push) {
      throw new BadInputException(
          "the kind " + UserText.quoted(kind) + " has no poll.topic; add one, or say push: true");
    }
  }

  /** Topics that start with a dollar sign are the broker's own. */
  private static void checkInTopic(String address, boolean mayComeFirst) {
    if (address.codePoints().anyMatch(TopicTemplate::isUnfitForTopic)
        || (mayComeFirst && address.startsWith("$"))) {
      throw new BadInputException(
          "the address "
              + UserText.quoted(address)
              + " cannot be part of an MQTT topic; give an address with no wildcard (+ or #),"
              + " control character or leading $");
    }
  }

  /** Writes what is stated into the object that is open. */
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
