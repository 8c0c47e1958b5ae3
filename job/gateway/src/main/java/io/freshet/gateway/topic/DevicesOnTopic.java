package io.freshet.gateway.topic;

import static io.freshet.gateway.transport.DeviceMessage.ABSENT;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.device.DeviceKind.Pointer;
import io.freshet.core.device.TopicTemplate;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.RequestNumbers;
import io.freshet.gateway.transport.Transport.Sender;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The devices that answer on one topic, and the rules by which their messages are told apart. */
final class DevicesOnTopic {
  private final Map<MessageTemplates, Map<String, Device>> byKindAndAddress =
      new LinkedHashMap<>(2);

  boolean isEmpty() {
    return byKindAndAddress.isEmpty();
  }

  /**
   * Adds a device and returns null, or else returns the device whose messages could be mistaken for
   * the new one's.
   */
  @Nullable Device addOrFindConflict(MessageTemplates kind, Device added) {
    for (Map<String, Device> ofKind : byKindAndAddress.values()) {
      Device any = ofKind.values().iterator().next();
      if (!canShareTopic(any) || !canShareTopic(added)) {
        return any;
      }
      Device sameAddress = ofKind.get(added.address());
      if (sameAddress != null
          && (sameAddress.kind().equals(added.kind())
              || !isKnownByRequest(sameAddress)
              || !isKnownByRequest(added))) {
        return sameAddress;
      }
    }
    byKindAndAddress.computeIfAbsent(kind, key -> new HashMap<>(2)).put(added.address(), added);
    return null;
  }

  private static boolean canShareTopic(Device device) {
    return device.kind().pointers().containsKey(Pointer.SOURCE) || isKnownByRequest(device);
  }

  private static boolean isKnownByRequest(Device device) {
    return device.kind().answersHaveRequest() && !device.rules().push();
  }

  void remove(String address, Device device) {
    byKindAndAddress
        .values()
        .removeIf(ofKind -> ofKind.remove(address, device) && ofKind.isEmpty());
  }

  /**
   * Finds a message's sender by its request number, or else by its address, or as the topic's only
   * device.
   */
  @Nullable Sender senderOf(DeviceMessage message, RequestNumbers requests) {
    Sender withoutRequest = null;
    for (var kind : byKindAndAddress.entrySet()) {
      Map<String, Device> byAddress = kind.getValue();
      Device any = byAddress.values().iterator().next();
      AnswerTopic topic = kind.getKey().answerTopic(any);
      Optional<String> address = message.find(any.kind(), Pointer.SOURCE).map(JsonNode::asText);
      long number =
          Math.max(
              message
                  .find(any.kind(), Pointer.REQUEST)
                  .map(DeviceMessage::wholeNumber)
                  .orElse(ABSENT),
              topic.numberAt(AnswerTopic.REQUEST_MARK, message.origin));
      RequestNumbers.Request poll = requests.find(number);
      if (poll != null
          && poll.device().equals(byAddress.get(address.orElse(poll.device().address())))) {
        return new Sender(poll.device(), poll.slot());
      }
      boolean ownsTopic =
          byKindAndAddress.size() == 1
              && byAddress.size() == 1
              && (kind.getKey().answerTemplate().has(TopicTemplate.SOURCE) || !canShareTopic(any));
      Device device = address.isPresent() ? byAddress.get(address.get()) : ownsTopic ? any : null;
      if (device != null && withoutRequest == null) {
        long polled = number != ABSENT && !device.rules().push() ? Sender.UNKNOWN_POLL : ABSENT;
        long slotInTopic = topic.numberAt(AnswerTopic.SLOT_MARK, message.origin);
        withoutRequest = new Sender(device, Math.max(polled, slotInTopic));
      }
    }
    return withoutRequest;
  }
}
