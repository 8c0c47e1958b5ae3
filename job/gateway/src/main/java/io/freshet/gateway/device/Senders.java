package io.freshet.gateway.device;

import io.freshet.core.device.TopicTemplate;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The devices that answer on one topic, and how their messages are told apart. */
final class Senders {
  private final Map<Protocol, Map<String, Device>> byAddress = new LinkedHashMap<>(2);
  private int size;

  boolean isEmpty() {
    return size == 0;
  }

  /** A device here whose messages could be taken for the newcomer's. */
  @Nullable Device rivalOf(Device newcomer) {
    for (Map<String, Device> ofKind : byAddress.values()) {
      Device any = ofKind.values().iterator().next();
      if (!canShare(any) || !canShare(newcomer)) {
        return any;
      }
      Device namesake = ofKind.get(newcomer.address());
      if (namesake != null
          && (namesake.protocol().equals(newcomer.protocol())
              || !isKnownByRequest(namesake)
              || !isKnownByRequest(newcomer))) {
        return namesake;
      }
    }
    return null;
  }

  private static boolean canShare(Device device) {
    return device.protocol().namesItsSource() || isKnownByRequest(device);
  }

  private static boolean isKnownByRequest(Device device) {
    return device.protocol().numbersItsAnswers() && !device.rules().push();
  }

  void add(Device device) {
    byAddress
        .computeIfAbsent(device.protocol(), kind -> new HashMap<>(2))
        .put(device.address(), device);
    size++;
  }

  /** Returns whether it was here. */
  boolean remove(Device device) {
    Map<String, Device> ofKind = byAddress.get(device.protocol());
    if (ofKind == null || !ofKind.remove(device.address(), device)) {
      return false;
    }
    byAddress.values().removeIf(Map::isEmpty);
    size--;
    return true;
  }

  /** Finds the sender by the request that it answers, by its address, or as the only one. */
  Directory.@Nullable Heard identify(String topic, Payload payload, Requests requests) {
    Directory.Heard likely = null;
    for (Map.Entry<Protocol, Map<String, Device>> ofKind : byAddress.entrySet()) {
      Protocol protocol = ofKind.getKey();
      Device any = ofKind.getValue().values().iterator().next();
      AnswerTopic form = protocol.answerTopic(any);
      String address = payload.address(protocol);
      long number = Math.max(payload.request(protocol), form.requestIn(topic));
      Requests.Request request = requests.find(number);
      if (request != null
          && request
              .device()
              .equals(
                  ofKind.getValue().get(address == null ? request.device().address() : address))) {
        return new Directory.Heard(request.device(), payload.answerOf(protocol).to(request.slot()));
      }
      boolean topicIsItsOwn =
          size == 1 && (protocol.kind().answerTopic().has(TopicTemplate.SOURCE) || !canShare(any));
      Device sender = address != null ? ofKind.getValue().get(address) : topicIsItsOwn ? any : null;
      if (sender != null && likely == null) {
        long polled =
            number != Answer.NONE && !sender.rules().push() ? Answer.UNKNOWN_POLL : Answer.NONE;
        Answer answer = payload.answerOf(protocol);
        likely =
            new Directory.Heard(
                sender, answer.to(Math.max(answer.polled(), Math.max(polled, form.slotIn(topic)))));
      }
    }
    return likely;
  }
}
