package io.freshet.gateway.mqtt;

import static java.util.Objects.requireNonNullElse;

import io.freshet.core.device.TopicTemplate;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UserText;
import io.freshet.gateway.clock.Timing;
import io.freshet.gateway.device.Protocol;
import io.freshet.kafka.KafkaAccess;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code gateway --mqtt}. */
public final class MqttOptions {
  private static final Duration SECOND = Duration.ofSeconds(1);

  @Mixin private MqttBroker broker;

  @Option(
      names = "--poll-topic",
      paramLabel = "TEMPLATE",
      defaultValue = "freshet/{cell}/{source}/poll",
      description = "Where a device of no stated kind is polled. Default: ${DEFAULT-VALUE}.")
  private String pollTopic;

  @Option(
      names = "--answer-topic",
      paramLabel = "TEMPLATE",
      defaultValue = "freshet/{cell}/{source}/answer",
      description = "Where it answers. Default: ${DEFAULT-VALUE}.")
  private String answerTopic;

  @Option(
      names = "--poll-payload",
      paramLabel = "TEMPLATE",
      defaultValue = "{\"polled\":{slot}}",
      description = "What a poll says. Default: ${DEFAULT-VALUE}.")
  private String pollPayload;

  @Option(
      names = "--payload-topic",
      paramLabel = "NAME",
      description = "The Kafka topic for the answers' payloads. Default: PREFIX.payloads.")
  private @Nullable String payloadTopic;

  @Option(
      names = "--mqtt-status-topic",
      paramLabel = "TOPIC",
      defaultValue = "freshet/{cell}/status",
      description =
          "Holds 'online' or 'offline', retained; 'none' for no such topic. Default:"
              + " ${DEFAULT-VALUE}, with the gateway's first cell.")
  private String statusTopic;

  @Option(
      names = "--spread",
      description = "Send a slot's polls at even gaps over the slot, not all at once.")
  private boolean spread;

  @Option(
      names = "--lock-step",
      description = "End each slot when its polls are answered or missed, not after --slot-length.")
  private boolean lockStep;

  @Option(
      names = "--command-wait",
      paramLabel = "TIME",
      description =
          "Poll round-robin if a command takes longer. Default: half a slot; in lock-step 1s.")
  private @Nullable Duration commandWait;

  @Option(
      names = "--answer-timeout",
      paramLabel = "TIME",
      description =
          "A poll is missed after this long. Default: the fleet's pollTimeout; in lock-step 1s.")
  private @Nullable Duration answerTimeout;

  public boolean isGiven() {
    return broker.isGiven();
  }

  MqttBroker broker() {
    return broker;
  }

  Protocol protocol() {
    return Protocol.ofFlags(pollTopic, answerTopic, pollPayload);
  }

  @Nullable String statusTopic(String cell) {
    TopicTemplate topic =
        new TopicTemplate(statusTopic.replace(TopicTemplate.CELL, Protocol.oneLevel(cell)));
    if (!topic.isTopic() || topic.has("{")) {
      throw new BadInputException(
          "--mqtt-status-topic "
              + UserText.quoted(statusTopic)
              + " is no topic; it may have {cell}, and cannot have + or #");
    }
    return statusTopic.equals("none") ? null : topic.text();
  }

  String payloadTopic(KafkaAccess kafka) {
    String name = requireNonNullElse(payloadTopic, kafka.prefix() + ".payloads");
    if (!name.matches("[A-Za-z0-9._-]{1,249}") || kafka.isOwnTopic(name)) {
      throw new BadInputException(
          "--payload-topic cannot be "
              + UserText.quoted(name)
              + "; use letters, digits, '.', '_' and '-', and none of the job's topics");
    }
    return name;
  }

  /** The flags {@code slotLength} and {@code pace} both default to the fleet's slot length. */
  Timing timing(SlotLength ofFleet, @Nullable Duration slotLength, @Nullable Duration pace) {
    checkPositive("--slot-length", slotLength);
    checkPositive("--command-wait", commandWait);
    checkPositive("--answer-timeout", answerTimeout);
    if (lockStep ? slotLength != null : pace != null && !pace.isZero()) {
      throw new BadInputException(
          "use --slot-length for slots of a fixed length, or else --lock-step, with --pace if you"
              + " wish");
    }
    if (lockStep && spread) {
      throw new BadInputException("--spread needs slots of a fixed length; leave out --lock-step");
    }
    if (lockStep) {
      return new Timing(
          true,
          false,
          requireNonNullElse(pace, ofFleet.duration()),
          requireNonNullElse(commandWait, SECOND),
          requireNonNullElse(answerTimeout, SECOND));
    }
    Duration length =
        requireNonNullElse(slotLength, ofFleet.isStated() ? ofFleet.duration() : SECOND);
    checkPositive("for a gateway, slotLength", length);
    Duration wait = requireNonNullElse(commandWait, length.dividedBy(2));
    if (wait.compareTo(length) >= 0) {
      throw new BadInputException(
          "--command-wait leaves no time to poll; make it shorter than --slot-length");
    }
    return new Timing(
        false, spread, length, wait, requireNonNullElse(answerTimeout, Timing.NO_TIMEOUT));
  }

  private static void checkPositive(String flag, @Nullable Duration time) {
    if (time != null && time.toMillis() < 1) {
      throw new BadInputException(flag + " must be at least 1ms");
    }
  }
}
