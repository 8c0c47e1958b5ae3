package io.freshet.core.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.SourceChange;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Kinds of device in the fleet file and on the sources topic. */
class DeviceKindsTest {
  private static final String FLEET =
      """
      slotLength: 250ms
      sources:
        - {id: inverter, device: meter, address: M#17, cost: t + 50*step(90s), minInterval: 30s}
        - {id: lamp, count: 2, device: dimmer, address: hall/lamp}
      devices:
        dimmer: {like: zigbee2mqtt, poll: {payload: '{"brightness": ""}'}, answer: {time: null}}
        meter:
          poll: {topic: site/ask, payload: '{"to": "{source}", "n": {request}}'}
          answer: {topic: site/replies, source: /from, request: /n}
      """;

  private final Fleet fleet = FleetReader.read(FLEET);

  @Test
  void aKindTakesWhatItDoesNotStateFromTheOneThatItIsLike() {
    assertThat(fleet.settings().devices().named("dimmer").fields())
        .isEqualTo(
            Map.of(
                "poll.topic",
                "zigbee2mqtt/{source}/get",
                "poll.payload",
                "{\"brightness\": \"\"}",
                "answer.topic",
                "zigbee2mqtt/{source}",
                "answer.require",
                ""));
  }

  @Test
  void mqttsRulesForAnAddressApplyOnlyToAKindWithTopics() {
    DeviceKinds kinds =
        new DeviceKinds(Map.of("wired", new DeviceKind("wired", null, null, Map.of())));

    assertThatNoException()
        .isThrownBy(() -> DeviceEndpoint.of("wired", "$unit#1").check("a", false, kinds));
    assertThatThrownBy(() -> DeviceEndpoint.of("tasmota", "$unit#1").check("a", false, kinds))
        .hasMessageContaining("MQTT topic");
  }

  @Test
  void aCountNumbersTheAddressesToo() {
    assertThat(fleet.sources())
        .extracting(source -> source.endpoint().address())
        .containsExactly("M#17", "hall/lamp-1", "hall/lamp-2");
  }

  @Test
  void everyFieldSurvivesAStartASourceMessageAndTheState() {
    JobStart start = new JobStart(fleet, MessageTimingLimits.DEFAULTS);
    assertThat(new JobStart.Assembler().add(start.toMessages().toList().get(0))).isEqualTo(start);
    for (Source source : fleet.sources()) {
      SourceChange change = SourceChange.put(7, source);
      assertThat(MessageReader.sourceChange(MessageWriter.write(change), fleet.settings()))
          .isEqualTo(change);
      assertThat(SourceChange.read(new ByteReader(change.write(new ByteWriter()).toBytes())))
          .isEqualTo(change);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{} | {id: a, device: tasmotta} | source 'a': the kind of device 'tasmotta' is neither"
            + " built in nor under devices in the fleet file; did you mean 'tasmota'?",
        "{} | {id: 'a/#', device: tasmota} | the address 'a/#' cannot be part of an MQTT topic",
        "{} | {id: a, address: 'b+'} | the address 'b+' cannot",
        "{} | {id: $share/g, device: shelly} | leading $",
        "{k: {answer: {topic: a}}} | {id: a, device: k} | has no poll.topic; add one, or say push:"
            + " true",
        "{k: {poll: {topic: a}}} | {id: a} | device 'k': answer.topic is missing",
        "{k: {like: tasmota, poll: {payload: '{sorce}'}}} | {id: a} | poll.payload: the placeholder"
            + " '{sorce}' is not known; did you mean '{source}'?",
        "{k: {like: tasmota, poll: {payload: {state: x}}}} | {id: a} | poll.payload must be text,"
            + " not an object; put it in single quotes",
        "{k: {like: tasmota, answer: {topic: 'stat/+/x'}}} | {id: a} | answer.topic: 'stat/+/x' is"
            + " no topic",
        "{k: {like: tasmota, answer: {time: a.b}}} | {id: a} | answer.time: 'a.b' is no JSON"
            + " Pointer",
        "{k: {like: tasmota, answer: {request: /n}}} | {id: a} | put {request} in poll.payload",
        "{k: {like: tasmota, answer: {tme: /n}}} | {id: a} | did you mean 'time'?",
        "{k: {poll: {topic: a}, answer: {topic: a}}} | {id: a} | would answer itself",
        "{k: {like: j}, j: {like: k}} | {id: a} | like leads in a circle"
      })
  void refusesWithThePlaceAndTheCure(String devices, String source, String message) {
    assertThatThrownBy(
            () -> FleetReader.read("{devices: " + devices + ", sources: [" + source + "]}"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
