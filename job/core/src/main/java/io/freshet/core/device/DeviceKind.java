package io.freshet.core.device;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the devices of one kind are polled, and how their answers are read.
 *
 * @param pollTopic null if they only report by themselves
 * @param pointers the JSON Pointers that are stated
 */
public record DeviceKind(
    String name,
    @Nullable TopicTemplate pollTopic,
    TopicTemplate pollPayload,
    TopicTemplate answerTopic,
    Map<Pointer, String> pointers)
    implements Serializable {
  /** What can be found in an answer. */
  public enum Pointer {
    /** The device's address. */
    SOURCE,
    /** The number of the poll that is answered. */
    REQUEST,
    /** When the data was taken. */
    TIME,
    /** What a good answer holds. */
    REQUIRE;

    public String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Makes a kind from fields such as {@code poll.topic}, and checks that they go together. */
  static DeviceKind of(String name, Map<String, String> fields) {
    if (!fields.containsKey("answer.topic")) {
      throw new BadInputException(
          "answer.topic is missing; add it, or start from another kind with like");
    }
    Map<Pointer, String> pointers = new EnumMap<>(Pointer.class);
    for (Pointer pointer : Pointer.values()) {
      if (fields.containsKey("answer." + pointer.key())) {
        pointers.put(pointer, read(fields, "answer." + pointer.key(), DeviceKind::checkPointer));
      }
    }
    DeviceKind kind =
        new DeviceKind(
            name,
            fields.containsKey("poll.topic")
                ? read(fields, "poll.topic", TopicTemplate::topic)
                : null,
            read(fields, "poll.payload", TopicTemplate::payload),
            read(fields, "answer.topic", TopicTemplate::topic),
            pointers);
    kind.check();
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

  private void check() {
    if (answerTopic.equals(pollTopic)) {
      throw new BadInputException(
          "poll.topic and answer.topic are the same, so each poll would answer itself; make them"
              + " differ");
    }
    if (pollTopic != null
        && hasRequests()
        && !pollTopic.has(TopicTemplate.REQUEST)
        && !pollPayload.has(TopicTemplate.REQUEST)) {
      throw new BadInputException(
          "the answer names a request, but the poll has none; put {request} in poll.payload or"
              + " poll.topic");
    }
  }

  /** Whether an answer says which poll it is to. */
  public boolean hasRequests() {
    return pointers.containsKey(Pointer.REQUEST) || answerTopic.has(TopicTemplate.REQUEST);
  }

  Stream<TopicTemplate> topics() {
    return Stream.concat(Stream.ofNullable(pollTopic), Stream.of(answerTopic));
  }

  /** The fields that {@link #of} takes. */
  Map<String, String> fields() {
    Map<String, String> fields = new LinkedHashMap<>();
    if (pollTopic != null) {
      fields.put("poll.topic", pollTopic.text());
      fields.put("poll.payload", pollPayload.text());
    }
    fields.put("answer.topic", answerTopic.text());
    pointers.forEach((pointer, text) -> fields.put("answer." + pointer.key(), text));
    return fields;
  }
}
