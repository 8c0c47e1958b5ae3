package io.freshet.gateway.device;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.device.DeviceKind;
import io.freshet.core.device.TopicTemplate;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** How the gateway talks to the devices of one kind. */
public final class Protocol {
  private static final HexFormat PERCENT = HexFormat.of().withPrefix("%").withUpperCase();
  private static final JsonStringEncoder JSON_TEXT = JsonStringEncoder.getInstance();

  private final DeviceKind kind;
  private final boolean fromFlags;
  private final boolean pollsInJson;

  private Protocol(DeviceKind kind, boolean fromFlags) {
    this.kind = kind;
    this.fromFlags = fromFlags;
    this.pollsInJson =
        Payload.of(kind.pollPayload().fill(name -> "0").getBytes(UTF_8)).isJsonWithText();
  }

  static Protocol of(DeviceKind kind) {
    return new Protocol(kind, false);
  }

  /** That of the sources which name no kind. */
  public static Protocol ofFlags(String pollTopic, String answerTopic, String pollPayload) {
    DeviceKind kind =
        new DeviceKind(
            "",
            topicOf("--poll-topic", pollTopic),
            new TopicTemplate(pollPayload),
            topicOf("--answer-topic", answerTopic),
            Map.of());
    if (pollTopic.equals(answerTopic)) {
      throw new BadInputException(
          "--poll-topic and --answer-topic are the same, so each poll would answer itself; make"
              + " them differ");
    }
    return new Protocol(kind, true);
  }

  private static TopicTemplate topicOf(String flag, String text) {
    TopicTemplate topic = new TopicTemplate(text);
    if (!topic.isTopic()
        || !topic.has(TopicTemplate.SOURCE)
        || topic.has(TopicTemplate.SLOT)
        || topic.has(TopicTemplate.REQUEST)) {
      throw new BadInputException(
          flag
              + " "
              + UserText.quoted(text)
              + " is no topic template; it needs {source}, may have {cell}, and cannot have + or #,"
              + " as in devices/{source}/poll");
    }
    return topic;
  }

  DeviceKind kind() {
    return kind;
  }

  boolean isFromFlags() {
    return fromFlags;
  }

  boolean numbersItsAnswers() {
    return kind.hasRequests();
  }

  boolean stampsItsAnswers() {
    return kind.pointers().containsKey(DeviceKind.Pointer.TIME);
  }

  boolean namesItsSource() {
    return kind.pointers().containsKey(DeviceKind.Pointer.SOURCE);
  }

  String pollTopic(Device device, long slot, long request) {
    return requireNonNull(kind.pollTopic())
        .fill(values(inTopic(device), oneLevel(device.cell()), slot, request));
  }

  byte[] pollPayload(Device device, long slot, long request) {
    if (fromFlags) {
      return kind.pollPayload()
          .text()
          .replace(TopicTemplate.SLOT, Long.toString(slot))
          .getBytes(UTF_8);
    }
    return kind.pollPayload()
        .fill(values(inPayload(device.address()), inPayload(device.cell()), slot, request))
        .getBytes(UTF_8);
  }

  AnswerTopic answerTopic(Device device) {
    return AnswerTopic.of(kind.answerTopic(), inTopic(device), oneLevel(device.cell()));
  }

  /** One subscription serves all of a cell's devices, if the topic keeps the cells apart. */
  String subscription(Device device) {
    boolean perCell =
        inTopic(device).indexOf('/') < 0
            && Stream.of(kind.answerTopic().text().split("/", -1))
                .anyMatch(
                    level ->
                        level.contains(TopicTemplate.CELL)
                            && !level.replace(TopicTemplate.CELL, "").contains("{"));
    return (perCell
            ? AnswerTopic.ofAnySource(kind.answerTopic(), oneLevel(device.cell()))
            : answerTopic(device))
        .filter();
  }

  private static UnaryOperator<String> values(
      String address, String cell, long slot, long request) {
    return placeholder ->
        switch (placeholder) {
          case TopicTemplate.SOURCE -> address;
          case TopicTemplate.CELL -> cell;
          case TopicTemplate.SLOT -> Long.toString(slot);
          default -> Long.toString(request);
        };
  }

  /** An address was checked to be fit for a topic. A bare id may be any text. */
  private static String inTopic(Device device) {
    return device.endpoint().equals(DeviceEndpoint.UNSTATED)
        ? oneLevel(device.id())
        : device.address();
  }

  private String inPayload(String text) {
    return pollsInJson ? String.valueOf(JSON_TEXT.quoteAsString(text)) : text;
  }

  /** Percent-encodes what MQTT, or a template, would take for more than text. */
  public static String oneLevel(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int c : text.codePoints().toArray()) {
      if ("/$%{}".indexOf(c) >= 0 || TopicTemplate.isUnfitForTopic(c)) {
        escaped.append(PERCENT.formatHex(Character.toString(c).getBytes(UTF_8)));
      } else {
        escaped.appendCodePoint(c);
      }
    }
    return escaped.toString();
  }

  @Override
  public String toString() {
    return fromFlags ? "the devices" : "the devices of kind " + UserText.quoted(kind.name());
  }
}
