package io.freshet.core.device;

import static io.freshet.core.device.DeviceKind.MODBUS;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.modbus.RegisterMap;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The kinds of device that a fleet's sources may be: those of its file, and the built-in ones. */
public record DeviceKinds(Map<String, DeviceKind> own) implements Serializable {
  public static final DeviceKinds BUILT_IN = new DeviceKinds(Map.of());

  private static final int MAX_KINDS = 256;
  private static final List<String> PARTS = List.of("poll", "answer");
  private static final List<String> POLL_KEYS = List.of("topic", "payload");
  private static final List<String> ANSWER_KEYS =
      List.of("topic", "source", "request", "time", "require");

  /** Reads the {@code devices} section of a fleet file. */
  public static DeviceKinds read(Node devices) {
    Map<String, Node> written = ObjectFields.of(devices, "devices").entries();
    if (written.size() > MAX_KINDS) {
      throw new BadInputException(
          "devices has more than " + MAX_KINDS + " kinds; let sources differ by their address");
    }
    Map<String, DeviceKind> own = new TreeMap<>();
    written.forEach(
        (name, node) -> {
          try {
            own.put(name, DeviceKind.of(name, fieldsOf(name, written, new HashSet<>())));
          } catch (BadInputException e) {
            throw e.at("line " + node.line() + ", device " + UserText.quoted(name));
          }
        });
    return new DeviceKinds(own);
  }

  /** A kind's fields, with those inherited through {@code like} unless it sets them to null. */
  private static Map<String, String> fieldsOf(
      String name, Map<String, Node> written, Set<String> visited) {
    if (!visited.add(name)) {
      throw new BadInputException("like leads in a circle; start from a kind that has no like");
    }
    ObjectFields kind =
        ObjectFields.of(requireNonNull(written.get(name)), "a kind of device")
            .allowOnly(List.of("like", "poll", "answer", MODBUS));
    Map<String, String> fields = new HashMap<>();
    if (kind.has("like")) {
      String like = kind.text("like");
      boolean isOwn =
          written.containsKey(like)
              && !(like.equals(name) && BuiltInDeviceKinds.ALL.containsKey(name));
      fields.putAll(
          isOwn ? fieldsOf(like, written, visited) : builtIn(like, written.keySet()).fields());
    }
    if (kind.has(MODBUS)) {
      fields.put(MODBUS, RegisterMap.merge(fields.get(MODBUS), kind.get(MODBUS)));
    }
    for (String part : PARTS.stream().filter(kind::has).toList()) {
      ObjectFields.of(kind.get(part), part)
          .allowOnly(part.equals("poll") ? POLL_KEYS : ANSWER_KEYS)
          .entries()
          .forEach(
              (key, value) ->
                  fields.compute(part + "." + key, (field, former) -> textOf(field, value)));
    }
    return fields;
  }

  private static @Nullable String textOf(String field, Node value) {
    if (value instanceof Node.Scalar scalar) {
      return scalar.text();
    }
    if (value instanceof Node.Null) {
      return null;
    }
    throw new BadInputException(
        field + " must be text, not " + value.describe() + "; put it in single quotes");
  }

  /** The kind with this name. The empty name gives {@link DeviceKind#UNSTATED}. */
  public DeviceKind named(String name) {
    DeviceKind kind = name.isEmpty() ? DeviceKind.UNSTATED : own.get(name);
    return kind != null ? kind : builtIn(name, own.keySet());
  }

  private static DeviceKind builtIn(String name, Set<String> others) {
    DeviceKind kind = BuiltInDeviceKinds.ALL.get(name);
    if (kind == null) {
      Set<String> known = new TreeSet<>(BuiltInDeviceKinds.ALL.keySet());
      others.stream().map(UserText::printable).forEach(known::add);
      throw new BadInputException(
          "the kind of device "
              + UserText.quoted(name)
              + " is neither built in nor under devices in the fleet file; "
              + UserText.suggestion(name, known));
    }
    return kind;
  }

  /** Writes the fleet file's own kinds as a JSON object, with inherited fields spelled out. */
  public void write(JsonGenerator json) throws IOException {
    json.writeStartObject();
    for (DeviceKind kind : own.values()) {
      json.writeObjectFieldStart(kind.name());
      if (kind.registers() != null) {
        json.writeFieldName(MODBUS);
        json.writeRawValue(kind.registers().json());
      } else {
        writeParts(kind, json);
      }
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static void writeParts(DeviceKind kind, JsonGenerator json) throws IOException {
    for (String part : PARTS) {
      json.writeObjectFieldStart(part);
      for (var field : kind.fields().entrySet()) {
        if (field.getKey().startsWith(part)) {
          json.writeStringField(field.getKey().substring(part.length() + 1), field.getValue());
        }
      }
      json.writeEndObject();
    }
  }
}
