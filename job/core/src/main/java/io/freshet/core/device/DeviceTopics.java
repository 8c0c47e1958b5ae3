package io.freshet.core.device;

import static io.freshet.core.device.TopicTemplate.REQUEST;
import static io.freshet.core.device.TopicTemplate.SOURCE;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.Serializable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The topics of a kind of device that is reached through a broker, and MQTT's rules for them.
 *
 * @param pollTopic null if the devices are never polled, and only report by themselves
 */
public record DeviceTopics(
    @Nullable TopicTemplate pollTopic, TopicTemplate pollPayload, TopicTemplate answerTopic)
    implements Serializable {
  /** Refuses topics with which a poll and its answer could not be matched. */
  void check(boolean answerHasRequest) {
    if (answerTopic.equals(pollTopic)) {
      throw new BadInputException(
          "poll.topic and answer.topic are the same, so each poll would answer itself; make them"
              + " differ");
    }
    if (pollTopic != null
        && answerHasRequest
        && !pollTopic.has(REQUEST)
        && !pollPayload.has(REQUEST)) {
      throw new BadInputException(
          "the answer names a request, but the poll has none; put {request} in poll.payload or"
              + " poll.topic");
    }
  }

  /** Throws if the source could not be polled, or could not answer, on these topics. */
  void checkSource(String kind, String address, boolean push) {
    Stream.of(pollTopic, answerTopic)
        .filter(topic -> topic != null && topic.has(SOURCE))
        .forEach(topic -> checkAddress(address, topic.text().startsWith(SOURCE)));
    if (pollTopic == null && !push) {
      throw new BadInputException(
          "the kind " + UserText.quoted(kind) + " has no poll.topic; add one, or say push: true");
    }
  }

  /** Refuses wildcards, and a leading dollar sign, which MQTT reserves for the broker's topics. */
  static void checkAddress(String address, boolean mayStartTopic) {
    if (address.codePoints().anyMatch(TopicTemplate::isUnfitForTopic)
        || (mayStartTopic && address.startsWith("$"))) {
      throw new BadInputException(
          "the address "
              + UserText.quoted(address)
              + " cannot be part of an MQTT topic; give an address with no wildcard (+ or #),"
              + " control character or leading $");
    }
  }
}
