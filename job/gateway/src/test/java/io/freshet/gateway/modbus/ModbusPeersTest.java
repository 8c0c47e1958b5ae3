package io.freshet.gateway.modbus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.gateway.mqtt.TestBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads every type in every order from a pymodbus server, and compares with mbpoll. */
@Timeout(90)
class ModbusPeersTest {
  private static final String PYTHON = "/usr/bin/python3";
  private static final Path MBPOLL = Path.of("/usr/bin/mbpoll");
  private static final int BLOCK_REGISTERS = 30;

  /** A value of modbus_server.py, and its place in each block of registers. */
  private record Held(String type, int at, String json) {}

  private static final List<Held> HELD =
      List.of(
          new Held("uint16", 0, "65025"),
          new Held("int16", 1, "-12345"),
          new Held("uint32", 2, "4275831075"),
          new Held("int32", 4, "-123456789"),
          new Held("uint64", 6, "18364758544493064720"),
          new Held("int64", 10, "-1234567890123456789"),
          new Held("float32", 14, "230.5"),
          new Held("float64", 16, "-0.000123456789"),
          new Held("bool, bit: 0", 0, "true"),
          new Held("bool, bit: 8", 0, "false"),
          new Held("string, length: 10", 20, "\"Freshet 17\""));

  @TempDir Path folder;
  private final int port = TestBroker.freePort();
  private final Map<String, String> valueByName = new LinkedHashMap<>();
  private final ObjectMapper json = new ObjectMapper();
  private Process server;
  private SerialCable cable;

  @AfterEach
  void stop() {
    Optional.ofNullable(server).ifPresent(process -> process.destroyForcibly().onExit().join());
    Optional.ofNullable(cable).ifPresent(SerialCable::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "rtu+tcp", "rtu"})
  void everyTypeAndOrderGivesTheValueThatTheServerHolds(String scheme) throws Exception {
    String url = startServer(scheme);
    Map<String, JsonNode> read = new HashMap<>();
    try (ModbusRig rig = new ModbusRig(fleet(), Duration.ofSeconds(2), url)) {
      await().atMost(Duration.ofSeconds(40)).until(() -> rig.poll("bits").startsWith("{"));
      for (String id : List.of("big-big", "big-little", "little-big", "little-little", "bits")) {
        json.readTree(rig.poll(id)).forEachEntry(read::put);
      }
      assertThat(rig.poll("wrong")).contains("'beyond' (holding 500)", "exception 0x02");
    }

    assertThat(read).hasSameSizeAs(valueByName);
    for (Map.Entry<String, String> held : valueByName.entrySet()) {
      assertThat(read.get(held.getKey()))
          .as(held.getKey())
          .isEqualTo(json.readTree(held.getValue()));
    }
    if (!scheme.equals("rtu+tcp")) {
      assumeTrue(Files.isExecutable(MBPOLL), "needs mbpoll");
      assertThat(mbpoll(scheme, "-t 4:int -B -r 4"))
          .isEqualTo(read.get("holding big-big int32").asDouble());
      assertThat(mbpoll(scheme, "-t 4:int -r 64"))
          .isEqualTo(read.get("holding little-big int32").asDouble());
      assertThat(mbpoll(scheme, "-t 3:float -B -r 15"))
          .isEqualTo(read.get("input big-big float32").asDouble());
      assertThat(mbpoll(scheme, "-t 3:float -r 75"))
          .isEqualTo(read.get("input little-big float32").asDouble());
      assertThat(mbpoll(scheme, "-t 4 -r 0"))
          .isEqualTo(read.get("holding big-big uint16").asDouble());
      assertThat(mbpoll(scheme, "-t 0 -r 9") == 1).isEqualTo(read.get("coil 9").asBoolean());
      assertThat(mbpoll(scheme, "-t 1 -r 9") == 1).isEqualTo(read.get("discrete 9").asBoolean());
    }
  }

  /** A kind and a source for each order, and one for the bits. Fills {@link #valueByName}. */
  private String fleet() {
    Map<String, String> sections = new LinkedHashMap<>();
    for (String words : List.of("big", "little")) {
      for (String bytes : List.of("big", "little")) {
        String order = words + "-" + bytes;
        int block = BLOCK_REGISTERS * sections.size();
        StringJoiner values = new StringJoiner(", ");
        for (Held held : HELD) {
          for (String table : List.of("holding", "input")) {
            String name = table + " " + order + " " + held.type;
            int at = block + held.at + (table.equals("input") ? 1 : 0);
            values.add("'%s': {table: %s, at: %s, type: %s}".formatted(name, table, at, held.type));
            valueByName.put(name, held.json);
          }
        }
        sections.put(order, "words: %s, bytes: %s, values: {%s}".formatted(words, bytes, values));
      }
    }
    StringJoiner bits = new StringJoiner(", ");
    for (int at = 2; at < 20; at++) {
      for (String table : List.of("coil", "discrete")) {
        bits.add("%s %s: {table: %s, at: %s}".formatted(table, at, table, at));
        valueByName.put(table + " " + at, String.valueOf((at % 3 == 0) == table.equals("coil")));
      }
    }
    sections.put("bits", "values: {" + bits + "}");
    sections.put("wrong", "values: {beyond: {at: 500}}");
    StringJoiner kinds = new StringJoiner(", ");
    StringJoiner sources = new StringJoiner(", ");
    sections.forEach(
        (name, section) -> {
          kinds.add("%s: {modbus: {%s}}".formatted(name, section));
          sources.add("{id: %s, device: %s, address: 17}".formatted(name, name));
        });
    return "{devices: {%s}, sources: [%s]}".formatted(kinds, sources);
  }

  private String startServer(String scheme) throws Exception {
    assumeTrue(
        Files.isExecutable(Path.of(PYTHON))
            && new ProcessBuilder(PYTHON, "-c", "import pymodbus.server").start().waitFor() == 0,
        "needs Debian's python3-pymodbus");
    String place = Integer.toString(port);
    if (scheme.equals("rtu")) {
      Path far = folder.resolve("far");
      cable = new SerialCable(folder.resolve("tty"), SerialCable.ptyAt(far));
      await().until(() -> Files.exists(far));
      place = far.toString();
    }
    Path script = Path.of(getClass().getResource("/modbus_server.py").toURI());
    server =
        new ProcessBuilder(PYTHON, script.toString(), scheme, place)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("server.log").toFile())
            .start();
    return scheme.equals("rtu")
        ? "rtu://" + folder.resolve("tty") + "?baud=9600&parity=none"
        : scheme + "://127.0.0.1:" + port;
  }

  private double mbpoll(String scheme, String what) throws IOException {
    String line =
        scheme.equals("tcp")
            ? "-m tcp -p " + port + " 127.0.0.1"
            : "-m rtu -b 9600 -P none " + folder.resolve("tty");
    String command = MBPOLL + " -1 -0 -q -o 5 -a 17 " + what + " " + line;
    Process mbpoll = new ProcessBuilder(command.split(" ", -1)).redirectErrorStream(true).start();
    String output = new String(mbpoll.getInputStream().readAllBytes(), UTF_8);
    Matcher value = Pattern.compile("\\[\\d+]:\\s+(\\S+)").matcher(output);
    assertThat(value.find()).as(output).isTrue();
    return Double.parseDouble(value.group(1));
  }
}
