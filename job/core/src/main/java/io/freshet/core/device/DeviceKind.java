package io.freshet.core.device;

import io.freshet.core.modbus.RegisterMap;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How the devices of one kind, such as Tasmota plugs, are reached and how their answers are read.
 *
 * @param topics null if the kind names no topics
 * @param registers null unless the devices speak Modbus
 * @param pointers where in an answer's JSON each stated item is, as a JSON Pointer
 */
public record DeviceKind(
    String name,
    @Nullable DeviceTopics topics,
    @Nullable RegisterMap registers,
    Map<Pointer, String> pointers)
    implements Serializable {
  /** The kind of a source that names none. The gateway's flags say how to reach such a source. */
  public static final DeviceKind UNSTATED = new DeviceKind("", null, null, Map.of());

  /** The field that holds the JSON of a register map. */
  static final String MODBUS = "modbus";

  /** The items that a kind can point to in an answer's JSON. */
  public enum Pointer {
    /** The device's address. */
    SOURCE,
    /** The request number of the poll that is answered. */
    REQUEST,
    /** When the data was taken. */
    TIME,
    /** A field without which the answer counts as a miss. */
    REQUIRE;

    String field() {
      return "answer." + name().toLowerCase(Locale.ROOT);
    }
  }

  /** Makes a kind from fields such as {@code poll.topic}, and checks that they go together. */
  static DeviceKind of(String name, Map<String, String> fields) {
    if (fields.containsKey(MODBUS)) {
      if (fields.size() > 1) {
        throw new BadInputException(
            "a kind has either modbus, or poll and answer; make two kinds of it");
      }
      return new DeviceKind(name, null, read(fields, MODBUS, RegisterMap::read), Map.of());
    }
    if (!fields.containsKey("answer.topic")) {
      throw new BadInputException(
          "answer.topic is missing; add it or a modbus section, or start from another kind with"
              + " like");
    }
    Map<Pointer, String> pointers = new EnumMap<>(Pointer.class);
    for (Pointer pointer : Pointer.values()) {
      if (fields.containsKey(pointer.field())) {
        pointers.put(pointer, read(fields, pointer.field(), DeviceKind::checkPointer));
      }
    }
    DeviceTopics topics =
        new DeviceTopics(
            fields.containsKey("poll.topic")
                ? read(fields, "poll.topic", TopicTemplate::topic)
                : null,
            read(fields, "poll.payload", TopicTemplate::payload),
            read(fields, "answer.topic", TopicTemplate::topic));
    DeviceKind kind = new DeviceKind(name, topics, null, pointers);
    topics.check(kind.answersHaveRequest());
    return kind;
  }

  private static <T> T read(Map<String, String> fields, String key, Function<String, T> reader) {
    try {
      return reader.apply(fields.getOrDefault(key, ""));
    } catch (BadInputException e) {
      throw e.at(key);
    }
  }

  private static String checkPointer(String text) {
    if (text.length() > 1000 || (!text.isEmpty() && !text.startsWith("/"))) {
      throw new BadInputException(
          UserText.quoted(text)
              + " is no JSON Pointer; start each name with a slash, as in /reading/at");
    }
    return text;
  }

  /** Whether an answer carries the request number of its poll. */
  public boolean answersHaveRequest() {
    return pointers.containsKey(Pointer.REQUEST)
        || (topics != null && topics.answerTopic().has(TopicTemplate.REQUEST));
  }

  /** The kind as the fleet file would state it, in the form that {@link #of} takes. */
  Map<String, String> fields() {
    Map<String, String> fields = new LinkedHashMap<>();
    if (topics != null) {
      if (topics.pollTopic() != null) {
        fields.put("poll.topic", topics.pollTopic().text());
        fields.put("poll.payload", topics.pollPayload().text());
      }
      fields.put("answer.topic", topics.answerTopic().text());
    }
    if (registers != null) {
      fields.put(MODBUS, registers.json());
    }
    pointers.forEach((pointer, text) -> fields.put(pointer.field(), text));
    return fields;
  }
}
