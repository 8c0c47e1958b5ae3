package io.freshet.gateway.modbus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import io.freshet.gateway.mqtt.TestBroker;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which line each source is on. */
@Timeout(60)
class ModbusOptionsTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final String KINDS = "devices: {m: {modbus: {values: {v: {at: 0}}}}}\n";

  @Test
  void cellsWithTheSameUrlShareOneConnection() throws IOException {
    String sources =
        "sources: [{id: a, cell: x, device: m, address: 1}, {id: b, cell: 'y=z', device: m,"
            + " address: 2}]";
    try (FaultyConverter converter = new FaultyConverter("tcp");
        ModbusRig rig =
            new ModbusRig(
                KINDS + sources,
                TIMEOUT,
                "y=z=" + converter.url() + "?pause=1ms",
                converter.url() + "?pause=1ms")) {
      rig.transport.poll(rig.device("a"), 0);
      rig.transport.poll(rig.device("b"), 0);

      assertThat(List.of(rig.next("a"), rig.next("b")))
          .containsExactly("{\"v\":101}", "{\"v\":202}");
      assertThat(converter.connections).hasValue(1);
      assertThat(rig.transport.isBus("x")).isTrue();
    }
  }

  @Test
  void withAHostForEachSourceOneThatIsDownOrSlowHoldsUpNoOther() throws IOException {
    try (FaultyConverter quick = new FaultyConverter("tcp");
        FaultyConverter silent = new FaultyConverter("tcp")) {
      silent.reply = request -> {};
      String source = "{id: %s, device: m, address: 0, params: {host: '127.0.0.1:%s'}}";
      String sources =
          "sources: [%s, %s, %s]"
              .formatted(
                  source.formatted("quick", quick.port()),
                  source.formatted("silent", silent.port()),
                  source.formatted("down", TestBroker.freePort()));
      try (ModbusRig rig = new ModbusRig(KINDS + sources, TIMEOUT, "tcp://{params.host}")) {
        rig.transport.poll(rig.device("silent"), 0);

        assertThat(rig.poll("down")).startsWith("miss").contains("refused");
        assertThat(rig.poll("quick")).isEqualTo("{\"v\":1}");
        assertThat(rig.transport.isBus("default")).isFalse();
      }
    }
  }

  @Test
  void oneFailedRequestOrOnlyMissingValuesMakeThePollAMiss() throws IOException {
    String fleet =
        """
        devices:
          two: {modbus: {values: {first: {at: 0, missing: 101}, second: {at: 40001}}}}
          one: {modbus: {values: {only: {at: 0, missing: 103}}}}
        sources: [{id: a, device: two, address: 1}, {id: b, device: one, address: 1}]
        """;
    try (FaultyConverter converter = new FaultyConverter("tcp");
        ModbusRig rig = new ModbusRig(fleet, TIMEOUT, converter.url())) {
      converter.reply =
          request ->
              request.send(
                  request.number == 5 ? request.frame(1, (byte) 0x83, (byte) 2) : request.answer());

      assertThat(rig.poll("a")).isEqualTo("{\"first\":null,\"second\":102}");
      assertThat(rig.poll("b")).contains("every value is missing");
      assertThat(rig.poll("a")).contains("'second'", "{table: holding, at: 0}");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "127.0.0.1:502 | address: 1, device: m | write tcp://HOST:PORT",
        "rtu://dev/none | address: 1, device: m | three slashes",
        "tcp://127.0.0.1:70000 | address: 1, device: m | from 1 to 65535",
        "tcp://127.0.0.1?baud=9600 | address: 1, device: m | unknown key 'baud'",
        "rtu:///none?parity=mark | address: 1, device: m | none, even or odd",
        "rtu:///none?pause=5 | address: 1, device: m | pause: '5' is no length of time",
        "rtu:///none | address: 0, device: m | broadcast",
        "rtu:///none | device: tasmota | modbus section",
        "yard=rtu:///none | address: 1, device: m | does not have",
        "rtu:///none rtu:///other | address: 1, device: m | two URLs",
        "tcp://{params.host} | address: 1, device: m | needs 'host' among its params"
      })
  void aWrongUrlOrSourceIsExplained(String urls, String fields, String cause) {
    String fleet = KINDS + "sources: [{id: a, " + fields + "}]";

    assertThatThrownBy(() -> new ModbusRig(fleet, TIMEOUT, urls.split(" ", -1)).close())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }
}
