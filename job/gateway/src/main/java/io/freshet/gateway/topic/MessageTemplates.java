package io.freshet.gateway.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.device.DeviceKind;
import io.freshet.core.device.DeviceTopics;
import io.freshet.core.device.TopicTemplate;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import java.util.HexFormat;

/** Fills in the topic and payload templates of one kind of device, with the escaping they need. */
public final class MessageTemplates {
  private static final HexFormat PERCENT = HexFormat.of().withPrefix("%").withUpperCase();

  private final DeviceTopics topics;
  private final boolean pollsInJson;

  MessageTemplates(DeviceTopics topics) {
    this.topics = topics;
    byte[] example = topics.pollPayload().fill("0", "0", "0", "0").getBytes(UTF_8);
    JsonNode json = new DeviceMessage("", example).json();
    this.pollsInJson = json.isContainerNode() || json.isTextual();
  }

  public TopicTemplate answerTemplate() {
    return topics.answerTopic();
  }

  public String pollTopic(Device device, long slot, long request) {
    return requireNonNull(topics.pollTopic())
        .fill(addressInTopic(device), escapeLevel(device.cell()), "" + slot, "" + request);
  }

  String pollPayload(Device device, long slot, long request) {
    TopicTemplate payload = topics.pollPayload();
    // The flag --poll-payload takes any text, and has no placeholder but {slot}.
    return device.kind().equals(DeviceKind.UNSTATED)
        ? payload.text().replace(TopicTemplate.SLOT, "" + slot)
        : payload.fill(
            inPayload(device.address()), inPayload(device.cell()), "" + slot, "" + request);
  }

  public AnswerTopic answerTopic(Device device) {
    return answerTopic(addressInTopic(device), device.cell());
  }

  /** The answer topic of all of a cell's devices, with the address as a part that varies. */
  public AnswerTopic answerTopicOfCell(String cell) {
    return answerTopic(AnswerTopic.ANY_SOURCE_MARK, cell);
  }

  private AnswerTopic answerTopic(String address, String cell) {
    return new AnswerTopic(
        answerTemplate()
            .fill(address, escapeLevel(cell), AnswerTopic.SLOT_MARK, AnswerTopic.REQUEST_MARK));
  }

  /**
   * How a topic names a device: by its escaped id if its source has no kind or address, and
   * otherwise by its address, which was checked when the fleet was read.
   */
  public static String addressInTopic(Device device) {
    return device.endpoint().kind().isEmpty() && device.endpoint().address().isEmpty()
        ? escapeLevel(device.id())
        : device.address();
  }

  private String inPayload(String text) {
    return pollsInJson ? String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) : text;
  }

  /** Percent-encodes slashes, wildcards and braces, so that any text is one level of a topic. */
  public static String escapeLevel(String text) {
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
}
