package io.freshet.core.device;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.ObjectFields;
import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * How a gateway reaches a source. Each part is empty if it is not stated.
 *
 * @param kind the name of a {@link DeviceKind}; without one, the gateway's flags apply
 * @param address the text for {@code {source}} in templates; without one, the source's id is used
 * @param isUnitId whether the address is the number of a Modbus unit
 * @param params the texts for the placeholders {@code {params.NAME}}, by name
 */
public record DeviceEndpoint(
    String kind, String address, boolean isUnitId, SortedMap<String, String> params) {
  private static final SortedMap<String, String> NO_PARAMS = Collections.emptySortedMap();
  public static final DeviceEndpoint UNSTATED = new DeviceEndpoint("", "", false, NO_PARAMS);

  private static final int LAST_UNIT_ID = 255;
  private static final int MAX_PARAMS_CHARS = 4096;

  public static DeviceEndpoint of(String kind, String address) {
    return of(kind, address, false, NO_PARAMS);
  }

  private static DeviceEndpoint of(
      String kind, String address, boolean isUnitId, SortedMap<String, String> params) {
    return kind.isEmpty() && address.isEmpty() && params.isEmpty()
        ? UNSTATED
        : new DeviceEndpoint(kind, address, isUnitId, params.isEmpty() ? NO_PARAMS : params);
  }

  /** Reads the endpoint of an entry that stands for {@code count} sources. */
  public static DeviceEndpoint read(
      String kind, String address, ObjectFields source, int count, DeviceKinds kinds) {
    boolean isUnitId = kinds.named(kind).registers() != null;
    return of(kind, isUnitId ? unitId(source, count) : address, isUnitId, params(source));
  }

  private static String unitId(ObjectFields source, int count) {
    if (!source.has("address")) {
      throw new BadInputException(
          "a Modbus device needs an address, which is its unit id; add one, as in address: 1");
    }
    long first =
        source.get("address").inDecimal().wholeNumber("address, the unit id,", 0, LAST_UNIT_ID);
    if (first + count - 1 > LAST_UNIT_ID) {
      throw new BadInputException(
          "count numbers the units from %s to %s, but the last unit id is %s; lower count"
              .formatted(first, first + count - 1, LAST_UNIT_ID));
    }
    return Long.toString(first);
  }

  private static SortedMap<String, String> params(ObjectFields source) {
    if (!source.has("params")) {
      return NO_PARAMS;
    }
    ObjectFields written = ObjectFields.of(source.get("params"), "params");
    SortedMap<String, String> params = new TreeMap<>();
    written.entries().keySet().stream()
        .filter(written::has)
        .forEach(name -> params.put(name, written.text(name)));
    if (params.toString().length() > MAX_PARAMS_CHARS) {
      throw new BadInputException(
          "params has more than " + MAX_PARAMS_CHARS + " characters; shorten it");
    }
    return params;
  }

  /** The endpoint of the source with this number, from 1, among those of a {@code count}. */
  public DeviceEndpoint numbered(int number) {
    if (address.isEmpty()) {
      return this;
    }
    String own =
        isUnitId
            ? Integer.toString(Integer.parseInt(address) + number - 1)
            : address + "-" + number;
    return new DeviceEndpoint(kind, own, isUnitId, params);
  }

  public String addressOr(String id) {
    return address.isEmpty() ? id : address;
  }

  /** The names and values of the params as one text, which is empty if there are none. */
  public String paramsText() {
    return params.isEmpty() ? "" : params.toString();
  }

  /** Throws if a source with this kind and address could not be polled or could not answer. */
  public void check(String id, boolean push, DeviceKinds kinds) {
    DeviceTopics topics = kinds.named(kind).topics();
    if (topics != null) {
      topics.checkSource(kind, addressOr(id), push);
    } else if (kind.isEmpty() && !address.isEmpty()) {
      // The address goes into the gateway's --poll-topic, perhaps at its start.
      DeviceTopics.checkAddress(address, true);
    } else if (isUnitId && push) {
      throw new BadInputException("a Modbus device speaks only when it is asked; leave out push");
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
    if (!params.isEmpty()) {
      json.writeObjectFieldStart("params");
      for (Map.Entry<String, String> param : params.entrySet()) {
        json.writeStringField(param.getKey(), param.getValue());
      }
      json.writeEndObject();
    }
  }

  public void write(ByteWriter out) {
    out.writeString(kind).writeString(address).writeBoolean(isUnitId);
    out.writeList(
        params.entrySet(), (one, to) -> to.writeString(one.getKey()).writeString(one.getValue()));
  }

  public static DeviceEndpoint read(ByteReader in) {
    String kind = in.readString();
    String address = in.readString();
    if (in.version() < 3) {
      return of(kind, address);
    }
    boolean isUnitId = in.readBoolean();
    SortedMap<String, String> params = new TreeMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      params.put(in.readString(), in.readString());
    }
    return of(kind, address, isUnitId, params);
  }
}
