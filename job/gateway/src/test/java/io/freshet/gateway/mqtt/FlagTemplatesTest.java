package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.device.DeviceTopics;
import io.freshet.core.device.TopicTemplate;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.topic.DeviceTopicRouter;
import io.freshet.gateway.transport.Device;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** The topics of sources that name no kind of device. */
class FlagTemplatesTest {
  @ParameterizedTest
  @CsvSource({
    "a/b/#, a%2Fb%2F%23",
    "+, %2B",
    "$SYS, %24SYS",
    "Müller 7, Müller 7",
    "%2B, %252B",
    "{source}, %7Bsource%7D",
    "a\tb, a%09b",
    "<script>, <script>"
  })
  void anIdStaysOneLevelOfText(String id, String level) {
    assertThat(firstPoll(new Device(id, id), "{cell}/{source}/poll", ""))
        .startsWith(level + "/" + level + "/poll ");
  }

  @ParameterizedTest
  @CsvSource({
    "site/{cell}/dev-{source}/up, site/yard/+/up",
    "stat/{source}/up, stat/a/up",
    "{cell}-{source}, yard-a"
  })
  void subscribesToNoOtherCellsAnswers(String template, String filter) {
    assertThat(transport("--answer-topic=" + template).filterFor(new Device("yard", "a")))
        .isEqualTo(filter);
  }

  @Test
  void onlyTheSlotIsReplacedInThePayload() {
    assertThat(firstPoll(new Device("yard", "a"), "p/{source}", "{get} {source} {slot}"))
        .isEqualTo("p/a {get} {source} 7");
  }

  @ParameterizedTest
  @ValueSource(strings = {"polls", "+/{source}", "{source}/#", "{source}/{id}"})
  void refusesWhatIsNoTemplate(String text) {
    assertThatThrownBy(() -> transport("--poll-topic=" + text))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("--poll-topic");
  }

  private static MqttTransport transport(String flag) {
    return (MqttTransport)
        CommandLine.populateCommand(new MqttOptions(), flag).create(List.of("yard"), Duration.ZERO);
  }

  /** The topic and the payload of a poll in slot 7. */
  private static String firstPoll(Device device, String topic, String payload) {
    StringBuilder sent = new StringBuilder();
    new DeviceTopicRouter(
            new DeviceTopics(
                new TopicTemplate(topic),
                new TopicTemplate(payload),
                new TopicTemplate("{source}")))
        .poll(device, 7, (to, bytes) -> sent.append(to + " " + new String(bytes, UTF_8)));
    return sent.toString();
  }
}
