package io.freshet.gateway.clock;

import static io.freshet.gateway.clock.TestCell.CELL;
import static io.freshet.gateway.clock.TestCell.START;
import static io.freshet.gateway.clock.TestCell.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.text.BadInputException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each kind of device is sent, and what is made of its messages. */
class KindsOfDeviceTest {
  private static final String METER =
      """
      devices:
        meter:
          poll: {topic: site/ask, payload: '{"to": "{source}", "n": {request}}'}
          answer: {topic: site/replies, source: /from, request: /n, time: /reading/at, require: /reading}
        counter:
          poll: {topic: 'ask/{cell}/{source}/{request}'}
          answer: {topic: 'said/{cell}/re-{request}'}
      """;

  private final TestCell cell =
      new TestCell(
              METER
                  + """
                  budget: 9
                  sources:
                    - {id: heater, device: tasmota, address: tasmota_4F}
                    - {id: hall/plug, device: zigbee2mqtt}
                    - {id: door, device: zigbee2mqtt, push: true}
                    - {id: pump, device: shelly, address: cellar/pump}
                    - {id: m1, device: meter, address: 'M"1'}
                    - {id: m2, device: meter, address: 2}
                    - {id: c, count: 2, device: counter}
                    - {id: bell, push: true}
                  """)
          .begin();

  @Test
  void threeMakesAndSharedTopicsAreAllPolledAndHeardInOneCell() {
    cell.command(10, "heater", "hall/plug", "pump", "m1", "m2", "c-1", "c-2");
    assertThat(cell.sent)
        .extracting(poll -> (poll.topic() + " " + poll.payload()).replace(requestOf(poll), "N"))
        .containsExactly(
            "cmnd/tasmota_4F/STATUS 10",
            "zigbee2mqtt/hall/plug/get {\"state\":\"\"}",
            "cellar/pump/rpc"
                + " {\"id\":N,\"src\":\"freshet/shelly/cellar/pump\",\"method\":\"Shelly.GetStatus\"}",
            "site/ask {\"to\": \"M\\\"1\", \"n\": N}",
            "site/ask {\"to\": \"2\", \"n\": N}",
            "ask/default/c-1/N ",
            "ask/default/c-2/N ");
    assertThat(cell.answerTopics())
        .containsExactly(
            "stat/tasmota_4F/STATUS10",
            "zigbee2mqtt/hall/plug",
            "zigbee2mqtt/door",
            "freshet/shelly/cellar/pump/rpc",
            "site/replies",
            "said/default/+",
            "bell");

    say("said/default/re-" + request(6), "17");
    say("site/replies", "{'from': 2, 'reading': 1}");
    say("site/replies", "{'from': 'a stranger', 'reading': 1}");
    say("site/replies", "{'n': '" + request(3) + "', 'reading': 1}");
    say(
        "freshet/shelly/cellar/pump/rpc",
        "{'id': " + request(2) + ", 'src': 'shellyplus1-a8032ab12345', 'result': {'sys': {}}}");
    say("zigbee2mqtt/hall/plug", "{'state': 'ON', 'error': null}");
    say(
        "stat/tasmota_4F/STATUS10",
        "{'StatusSNS': {'Time': '1970-01-01T00:03:00', 'DHT': {'Humidity': NaN}}}");
    assertThat(cell.receipts)
        .isEqualTo(
            Stream.of("c-2", "m2", "m1", "pump", "hall/plug", "heater")
                .map(id -> Receipt.of(CELL, 10, id, true))
                .toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{}",
        "offline",
        "null",
        "[1]",
        "{'state': 'offline'}",
        "{'state': 'offline', 'last_seen': 5}",
        "{'state': 'online'}",
        "{'id': 'x', 'error': {'code': 404}}",
        "{'error': 'timeout', 'status': 'failed'}",
        "{'data': {}, 'error': 'no', 'status': 'error'}"
      })
  void whatHoldsNoDataIsAMissAtOnceAndOtherwiseNothing(String payload) {
    List<String> topics =
        List.of(
            "stat/tasmota_4F/STATUS10", "zigbee2mqtt/hall/plug", "freshet/shelly/cellar/pump/rpc");
    topics.forEach(topic -> say(topic, payload));
    assertThat(cell.receipts).isEmpty();
    cell.command(10, "heater", "hall/plug", "pump");
    topics.forEach(topic -> say(topic, payload));
    List<Receipt> misses =
        Stream.of("heater", "hall/plug", "pump")
            .map(id -> Receipt.of(CELL, 10, id, false))
            .toList();
    assertThat(cell.receipts).isEqualTo(misses);
    cell.passSlots(5);
    assertThat(cell.receipts).isEqualTo(misses);
  }

  @Test
  void dataThatFollowsAnErrorInTheSameSlotIsNotLost() {
    cell.command(10, "heater");
    say("stat/tasmota_4F/STATUS10", "");
    say("stat/tasmota_4F/STATUS10", "{'StatusSNS': {}}");
    cell.passSlots(2);
    assertThat(cell.receipts)
        .containsExactly(
            Receipt.of(CELL, 10, "heater", false), new Receipt(CELL, 11, "heater", true, 10, 10));
    assertThat(cell.ticks).extracting(Tick::receipts).containsExactly(0, 1, 1);
  }

  @ParameterizedTest
  @CsvSource({
    "2026-03-04T12:00:00.250Z, 12", "2026-03-04T13:00:00.25+01:00, 12",
        "2026-03-04 07:00:00.25-0500, 12", "20260304T120000Z, 10",
    "1772625600.25, 12", "1772625600250, 12", "1772625600250000, 12", "2026-03-04T11:59:59.95Z, 9",
    "2025-03-04T12:00:00Z, -315359990", "2031-01-01T00:00:00Z, 15", "yesterday, 15"
  })
  void theAgeFollowsTheStamp(String stamp, long sampled) {
    cell.passSlots(5);
    cell.command(15, "hall/plug");
    say(
        "zigbee2mqtt/hall/plug",
        "{'power': 3, 'last_seen': "
            + (stamp.matches("[\\d.]+") ? stamp : "'" + stamp + "'")
            + "}");
    assertThat(cell.receipts)
        .containsExactly(new Receipt(CELL, 15, "hall/plug", true, 15, sampled));
  }

  @Test
  void aReplayedAnswerIsNoNews() {
    String report = "{'contact': false, 'last_seen': " + START.toEpochMilli() + "}";
    say("zigbee2mqtt/door", report);
    cell.passSlots(20);
    say("zigbee2mqtt/door", report);
    say("freshet/shelly/cellar/pump/rpc", "{'id': -5, 'result': {}}");
    assertThat(cell.receipts).containsExactly(Receipt.of(CELL, 10, "door", true));
  }

  @Test
  void anAnswerTenSlotsLateIsDatedByItsOwnPollAndDoesNotSettleTheNext() {
    cell.command(10, "pump");
    cell.passSlots(9);
    cell.command(19, "pump");
    cell.passSlots(1);
    say("freshet/shelly/cellar/pump/rpc", "{'id': " + request(0) + ", 'result': {}}");
    cell.passSlots(2);
    assertThat(cell.receipts)
        .containsExactly(
            new Receipt(CELL, 12, "pump", false, 10, 10),
            new Receipt(CELL, 20, "pump", true, 10, 10),
            new Receipt(CELL, 21, "pump", false, 19, 19));
  }

  @Test
  void aSleepingDeviceIsDatedByItsReportAndNotByItsOldPoll() {
    cell.command(10, "hall/plug", "m2", "heater");
    cell.passSlots(50);
    cell.receipts.clear();
    cell.devices.onSourceChange(
        SourceChange.put(
            0,
            FleetReader.read(
                    "sources: [{id: heater, device: tasmota, address: tasmota_4F, push: true}]")
                .sources()
                .get(0)));
    cell.passSlots(1);
    say("zigbee2mqtt/hall/plug", "{'battery': 90}");
    say("site/replies", "{'from': 2, 'reading': {'at': '" + START.plusSeconds(5) + "'}}");
    say("stat/tasmota_4F/STATUS10", "{'StatusSNS': {}}");
    say("bell", "ding");
    assertThat(cell.receipts)
        .containsExactly(
            Receipt.of(CELL, 61, "hall/plug", true),
            new Receipt(CELL, 61, "m2", true, 61, 60),
            Receipt.of(CELL, 61, "heater", true),
            Receipt.of(CELL, 61, "bell", true));
  }

  @Test
  void lockStepDatesStampsByWhenItsSlotsBegan() {
    TestCell stepping =
        new TestCell("sources: [{id: z, device: zigbee2mqtt}]")
            .begin(new SlotTiming(true, false, false, Duration.ZERO, ms(1000), ms(300)), false);
    for (int step = 0; step < 3; step++) {
      stepping.command(stepping.slot());
      stepping.pass(300);
    }
    stepping.answer("zigbee2mqtt/z", "{\"last_seen\": " + (START.toEpochMilli() - 1) + "}");
    stepping.command(stepping.slot());
    stepping.pass(300);
    stepping.answer("zigbee2mqtt/z", "{\"last_seen\": " + (START.toEpochMilli() + 450) + "}");
    assertThat(stepping.receipts).extracting(Receipt::sampled).containsExactly(-1L, 14L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{id: a, device: tasmota, address: x}, {id: b, device: tasmota, address: x} | an address of"
            + " its own",
        "{id: a, device: counter}, {id: b, device: counter, push: true} | answer.source"
      })
  void refusesSourcesThatCouldNotBeToldApart(String sources, String cure) {
    assertThatThrownBy(() -> new TestCell(METER + "sources: [" + sources + "]"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("'a'", "'b'", "would both answer", cure);
  }

  @Test
  void sourcesThatSwapTheirAddressesAreBothHeardInTheEnd() {
    TestCell two = new TestCell("sources: [{id: a, address: A}, {id: b, address: B}]");
    FleetReader.read("sources: [{id: a, address: B}, {id: b, address: A}]")
        .sources()
        .forEach(source -> two.devices.onSourceChange(SourceChange.put(SourceChange.NEXT, source)));
    two.begin();
    two.answer("A", "1");
    two.answer("B", "2");
    assertThat(two.receipts).extracting(Receipt::source).containsExactly("b", "a");
    assertThat(two.answerTopics()).containsExactlyInAnyOrder("A", "B");
  }

  private void say(String topic, String payload) {
    cell.answer(topic, payload.replace('\'', '"'));
  }

  private String request(int poll) {
    return requestOf(cell.sent.get(poll));
  }

  private static String requestOf(TestCell.Poll poll) {
    Matcher number =
        Pattern.compile("(?:\"id\":|\"n\": |c-\\d/)(\\d+)").matcher(poll.topic() + poll.payload());
    return number.find() ? number.group(1) : "no request";
  }
}
