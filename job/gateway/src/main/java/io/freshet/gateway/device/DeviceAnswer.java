package io.freshet.gateway.device;

import static io.freshet.gateway.transport.DeviceMessage.ABSENT;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.device.DeviceKind;
import io.freshet.core.device.DeviceKind.Pointer;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.util.Locale;
import java.util.Set;

/**
 * What a device's message says. A number that it does not state is {@link DeviceMessage#ABSENT}.
 *
 * @param hasData false for an error, or for a notice such as "offline"
 * @param polledSlot the slot of the poll that it answers, or {@link Transport.Sender#UNKNOWN_POLL}
 * @param sampledSlot the slot in which the data was taken
 * @param timestampMillis when the data was taken, in milliseconds since 1970
 * @param heldNanos for how long the poll held the link, if the transport has measured that
 */
public record DeviceAnswer(
    Device device,
    boolean hasData,
    long polledSlot,
    long sampledSlot,
    long timestampMillis,
    long heldNanos) {
  private static final Set<String> ERROR_FIELDS = Set.of("error", "message", "code");
  private static final Set<String> NO_ERROR = Set.of("", "0", "false", "none", "ok", "no_error");
  private static final Set<String> NOTICES = Set.of("offline", "online", "error");

  /** Interprets a message by the rules of its sender's kind of device. */
  static DeviceAnswer of(Transport.Sender sender, DeviceMessage message) {
    DeviceKind kind = sender.device().kind();
    if (message.outcome != null) {
      return new DeviceAnswer(
          sender.device(),
          message.outcome.failure() == null,
          sender.polledSlot(),
          ABSENT,
          ABSENT,
          message.outcome.heldNanos());
    }
    JsonNode json = message.json();
    if (kind.equals(DeviceKind.UNSTATED)) {
      long polled = DeviceMessage.wholeNumber(json.path("polled"));
      long sampled = DeviceMessage.wholeNumber(json.path("sampled"));
      return new DeviceAnswer(
          sender.device(),
          true,
          polled < 0 ? sender.polledSlot() : polled,
          sampled,
          ABSENT,
          ABSENT);
    }
    String required = kind.pointers().get(Pointer.REQUIRE);
    boolean hasData =
        required == null
            || (required.isEmpty() ? holdsReading(json) : isPresent(json.at(required)));
    long timestamp =
        message
            .find(kind, Pointer.TIME)
            .map(JsonNode::asText)
            .map(DeviceTimestampParser::parse)
            .orElse(ABSENT);
    return new DeviceAnswer(
        sender.device(), hasData, sender.polledSlot(), ABSENT, timestamp, ABSENT);
  }

  /** Whether the data's age cannot be known: the poll is unknown, and there is no timestamp. */
  public boolean isUndatable() {
    return polledSlot == Transport.Sender.UNKNOWN_POLL && timestampMillis == ABSENT;
  }

  /** Whether a JSON object holds more than an error, or an "online" or "offline" notice. */
  private static boolean holdsReading(JsonNode json) {
    // A Zigbee device, recognised by its "linkquality" field, may report an error beside good
    // readings.
    return (!hasValueOtherThan(NO_ERROR, json.path("error")) || json.has("linkquality"))
        && !json.path("state").asText().equalsIgnoreCase("offline")
        && json.propertyStream()
            .filter(field -> !ERROR_FIELDS.contains(field.getKey()))
            .anyMatch(field -> hasValueOtherThan(NOTICES, field.getValue()));
  }

  private static boolean hasValueOtherThan(Set<String> words, JsonNode node) {
    return node.isContainerNode()
        ? !node.isEmpty()
        : isPresent(node) && !words.contains(node.asText().toLowerCase(Locale.ROOT));
  }

  private static boolean isPresent(JsonNode node) {
    return !node.isMissingNode() && !node.isNull();
  }
}
