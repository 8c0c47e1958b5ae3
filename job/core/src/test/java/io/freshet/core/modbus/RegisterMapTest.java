package io.freshet.core.modbus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.SourceChange;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegisterMapTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "values: {a: {at: 0, type: float32}, b: {at: 2}, c: {at: 4}} | holding 0+3, holding 4+1",
        "maxGap: 1, values: {c: {at: 4}, a: {at: 0, type: float32}, b: {at: 2}} | holding 0+5",
        "maxRead: 3, values: {a: {at: 0, type: int32}, b: {at: 2, type: int32}, c: {at: 4}} |"
            + " holding 0+2, holding 2+3",
        "values: {a: {at: 0x10, exponentAt: 20}, b: {at: 21}} | holding 16+6",
        "maxRead: 5, values: {a: {at: 0}, b: {at: 1, exponentAt: 5}, c: {at: 2}} | holding 0+3,"
            + " holding 1+5",
        "table: input, values: {a: {at: 0}, b: {at: 1, table: coil}, c: {at: 1}} | input 0+2, coil"
            + " 1+1",
        "table: coil, maxGap: 2000, values: {a: {at: 0}, b: {at: 1999}, c: {at: 2000}} | coil"
            + " 0+2000, coil 2000+1"
      })
  void readsTheValuesInAsFewRequestsAsAllowed(String section, String expected) {
    assertThat(mapOf(section).requests())
        .extracting(read -> read.table() + " " + read.from() + "+" + read.count())
        .containsExactly(expected.split(", ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "scale: 0.1 | 0901 | 230.5",
        "type: int16, scale: 0.5, offset: -40 | FFFE | -41.0",
        "type: uint64, scale: 0.001 | FFFFFFFFFFFFFFFF | 18446744073709551.615",
        "exponentAt: 1 | 0901FFFE | 23.05",
        "exponentAt: 1, bytes: little | 01090200 | 230500.0",
        "exponentAt: 1 | 09018000 | null",
        "type: float32 | 3DCCCCCD | 0.1",
        "type: float32 | 7FC00000 | null",
        "type: float32 | 7F800000 | null",
        "type: float32, missing: -9999 | C61C3C00 | null",
        "type: float32, missing: 0x7F7FFFFF | 7F7FFFFF | null",
        "type: int16, missing: [1, 0x8000] | 8000 | null",
        "type: int16, missing: -32768, scale: 2 | 8000 | null",
        "type: uint32, words: little, missing: 1 | 00010000 | null",
        "type: uint64, missing: 18446744073709551615 | FFFFFFFFFFFFFFFF | null",
        "bit: 9 | 0200 | true",
        "type: bool, bit: 1 | 0200 | false",
        "type: string, length: 3 | 41422000FFFF | AB"
      })
  void decodesAValue(String fields, String registers, String expected) {
    RegisterValue value =
        mapOf("values: {v: {at: 0, " + fields + "}}").requests().get(0).values().get(0);

    assertThat(String.valueOf(value.decode(HexFormat.of().parseHex(registers), 0)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{type: int16} | 'at' is missing",
        "7 | must be an object",
        "{at: 70000} | from 0 to 65535",
        "{at: 65535, type: int32} | after the last address",
        "{at: 0, type: float} | use one of: uint16",
        "{at: 0, word: little} | did you mean 'words'",
        "{at: 0, table: coil, type: int16} | holds bits",
        "{at: 0, type: string} | 'length' is missing",
        "{at: 0, type: int16, bit: 3} | bit is only for a bool",
        "{at: 0, bit: 16} | from 0 to 15",
        "{at: 0, type: bool, scale: 2} | scale is only for a number",
        "{at: 0, exponentAt: 200} | 201 registers in one request with its exponent",
        "{at: 0, exponentAt: 0} | its own registers",
        "{at: 0, missing: 65536} | no uint16 can hold",
        "{at: 0, missing: 1e999999999} | too large",
        "{at: 0, missing: 0.5} | no uint16 can hold"
      })
  void anErrorNamesTheKindAndTheValue(String value, String cause) {
    assertThatThrownBy(() -> mapOf("values: {good: {at: 9}, volts: " + value + "}"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("device 'm'", "value 'volts'", cause);
  }

  @Test
  void aKindInheritsAndDropsValuesAndTheFleetSurvivesTheStartsTopic() {
    Fleet fleet =
        FleetReader.read(
            """
            devices:
              base: {modbus: {table: input, values: {a: {at: 0x10}, b: {at: 1}}}}
              m: {like: base, modbus: {words: little, values: {b: null, c: {at: 17, type: int32}}}}
            sources:
              - {id: u, device: m, address: 9, count: 3, missSize: 40, params: {host: 10.0.0.7}}
            """);

    RegisterMap map = fleet.settings().devices().named("m").registers();
    assertThat(map.names()).containsExactly("a", "c");
    assertThat(map.requests())
        .singleElement()
        .extracting(ReadRequest::describe)
        .isEqualTo("'a', 'c' (input 16 to 18)");
    assertThat(fleet.sources())
        .extracting(source -> source.id() + "@" + source.endpoint().address())
        .containsExactly("u-1@9", "u-2@10", "u-3@11");
    byte[] published =
        new JobStart(fleet, MessageTimingLimits.DEFAULTS).toMessages().findFirst().orElseThrow();
    assertThat(new JobStart.Assembler().add(published).fleet()).isEqualTo(fleet);
    SourceChange stored = new SourceChange(SourceChange.Kind.PUT, 1, fleet.groups().get(0));
    assertThat(SourceChange.read(new ByteReader(stored.write(new ByteWriter()).toBytes())))
        .isEqualTo(stored);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cost: x | needs an address",
        "address: 256 | from 0 to 255",
        "address: kitchen | whole number",
        "address: 250, count: 7 | from 250 to 256",
        "address: 1, push: true | leave out push"
      })
  void refusesASourceThatCannotBeAModbusUnit(String fields, String cause) {
    assertThatThrownBy(
            () ->
                FleetReader.read(
                    "{devices: {m: {modbus: {values: {v: {at: 0}}}}}, sources: [{id: u, device: m, "
                        + fields
                        + "}]}"))
        .hasMessageContainingAll("source 'u'", cause);
  }

  private static RegisterMap mapOf(String section) {
    return FleetReader.read("{devices: {m: {modbus: {" + section + "}}}, sources: []}")
        .settings()
        .devices()
        .named("m")
        .registers();
  }
}
