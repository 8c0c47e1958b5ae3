package io.freshet.gateway.mqtt;

import io.freshet.core.device.DeviceTopics;
import io.freshet.core.device.TopicTemplate;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.gateway.topic.DeviceTopicRouter;
import io.freshet.gateway.topic.MessageTemplates;
import io.freshet.gateway.transport.Transport;
import io.freshet.gateway.transport.TransportOptions;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code gateway --mqtt}. */
public final class MqttOptions implements TransportOptions {
  @Mixin private MqttBrokerOptions broker;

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
      names = "--mqtt-status-topic",
      paramLabel = "TOPIC",
      defaultValue = "freshet/{cell}/status",
      description =
          "Holds 'online' or 'offline', retained; 'none' for no such topic. Default:"
              + " ${DEFAULT-VALUE}, with the gateway's first cell.")
  private String statusTopic;

  @Override
  public String usage() {
    return "--mqtt URL";
  }

  @Override
  public boolean isChosen() {
    return broker.isGiven();
  }

  @Override
  public Transport create(List<String> cells, Duration requestTimeout) {
    TopicTemplate poll = template("--poll-topic", pollTopic);
    TopicTemplate answer = template("--answer-topic", answerTopic);
    if (poll.equals(answer)) {
      throw new BadInputException(
          "--poll-topic and --answer-topic are the same, so each poll would answer itself; make"
              + " them differ");
    }
    DeviceTopics defaultTopics = new DeviceTopics(poll, new TopicTemplate(pollPayload), answer);
    return new MqttTransport(
        broker, new DeviceTopicRouter(defaultTopics), statusTopic(cells.get(0)));
  }

  private static TopicTemplate template(String flag, String text) {
    TopicTemplate topic = new TopicTemplate(text);
    boolean varies = topic.has(TopicTemplate.SLOT) || topic.has(TopicTemplate.REQUEST);
    if (!topic.isTopic() || !topic.has(TopicTemplate.SOURCE) || varies) {
      throw new BadInputException(
          String.format(
              "%s %s is no topic template; it needs {source}, may have {cell}, and cannot have + or"
                  + " #, as in devices/{source}/poll",
              flag, UserText.quoted(text)));
    }
    return topic;
  }

  private @Nullable String statusTopic(String cell) {
    String text = statusTopic.replace(TopicTemplate.CELL, MessageTemplates.escapeLevel(cell));
    if (!new TopicTemplate(text).isTopic() || text.contains("{")) {
      throw new BadInputException(
          "--mqtt-status-topic "
              + UserText.quoted(statusTopic)
              + " is no topic; it may have {cell}, and cannot have + or #");
    }
    return statusTopic.equals("none") ? null : text;
  }
}
