package io.freshet.archives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.freshet.drill.ScriptRunner;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of the manual as they are printed there, except for the ports. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(300)
class ManualIT {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private final List<Integer> ports = ScriptRunner.freePorts(2);
  private final List<Process> terminals = new ArrayList<>();

  @AfterEach
  void stop() {
    for (Process terminal : terminals) {
      List<ProcessHandle> children = terminal.descendants().toList();
      terminal.destroyForcibly().onExit().join();
      children.forEach(ProcessHandle::destroyForcibly);
    }
  }

  @Test
  void theMqttPageLeadsFromAMixedFleetToItsStatus() throws Exception {
    Stream.of("mosquitto", "mosquitto_sub").forEach(Mosquitto::program);
    Path home = Archives.unpack(Archives.WHOLE, folder.resolve("freshet"));
    String page = ScriptRunner.read(home.resolve("docs/mqtt.md"));
    assertThat(block(page, "yaml"))
        .isEqualTo(ScriptRunner.read(home.resolve("deploy/examples/home.yaml")));
    List<String> lines = withFreePorts(block(page, "sh"));
    openTerminals(home, lines.subList(0, lines.size() - 1));

    Path screen = folder.resolve("status.log");
    await()
        .atMost(TIMEOUT)
        .pollDelay(Duration.ofSeconds(20))
        .pollInterval(Duration.ofSeconds(2))
        .untilAsserted(
            () -> {
              assertThat(open(home, lines.get(lines.size() - 1), screen).waitFor()).isZero();
              assertThat(ScriptRunner.read(screen))
                  .containsPattern("default +running .* 6 .*s +\\d+% +1\n")
                  .contains("suspected dead:   shed\n", "No rejects");
            });
    assertThat(terminals).allMatch(Process::isAlive);
    System.out.println(ScriptRunner.read(screen));
  }

  /** The gateway runs from the small archive, as on a box at the site. */
  @Test
  void theModbusPageLeadsFromABusWithNoHardwareToItsAirtime() throws Exception {
    Path home = Archives.unpack(Archives.WHOLE, folder.resolve("freshet"));
    Path site = Archives.unpack(Archives.GATEWAY, folder.resolve("site"));
    String page = ScriptRunner.read(home.resolve("docs/modbus.md"));
    assertThat(block(page, "yaml"))
        .isEqualTo(ScriptRunner.read(site.resolve("deploy/examples/bus.yaml")));
    List<String> lines = withFreePorts(block(page, "sh"));
    openTerminals(site, lines.subList(0, 1));
    openTerminals(home, lines.subList(1, 3));
    openTerminals(site, lines.subList(3, 4));

    await()
        .atMost(TIMEOUT)
        .pollDelay(Duration.ofSeconds(19))
        .pollInterval(Duration.ofSeconds(2))
        .untilAsserted(
            () ->
                assertThat(outputOf(site, lines.get(4)))
                    .containsPattern("airtime: +\\d+% answered")
                    .contains(
                        "default  running", "suspected dead:   flat-8, flat-9\n", "No rejects"));
    assertThat(terminals).allMatch(Process::isAlive);
  }

  /** Stops before the tutorial's cluster, which takes a minute more and which ArchiveIT covers. */
  @Test
  void theTutorialLeadsFromAnIndexToALiveFleet() throws Exception {
    Stream.of("mosquitto", "mosquitto_sub", "kcat").forEach(Mosquitto::program);
    Path home = Archives.unpack(Archives.WHOLE, folder.resolve("freshet"));
    String page = ScriptRunner.read(home.resolve("docs/tutorial.md"));
    assertThat(block(page, "yaml"))
        .isEqualTo(ScriptRunner.read(home.resolve("deploy/examples/three.yaml")));
    Matcher blocks = Pattern.compile("(?s)```sh\n(.*?)```(?:\n\n```\n(.*?)```)?").matcher(page);
    StringBuilder live = new StringBuilder();
    while (blocks.find() && !blocks.group(1).startsWith("deploy/cluster")) {
      List<String> lines = withFreePorts(blocks.group(1));
      if (lines.get(0).startsWith("mosquitto")) {
        openTerminals(home, lines);
      } else if (terminals.isEmpty()) {
        assertThat(outputOf(home, lines.get(0))).contains(blocks.group(2));
      } else {
        for (String line : lines) {
          live.append(outputOf(home, line));
        }
      }
    }
    assertThat(live)
        .contains("\"polls\":[{\"source\":", "\"delivered\":true", " {\"reading\": ", "No rejects");
    String commands = "kcat -C -q -e -t freshet.commands -b 127.0.0.1:" + ports.get(1);
    await()
        .atMost(TIMEOUT)
        .untilAsserted(() -> assertThat(outputOf(home, commands)).contains("shed"));
    assertThat(terminals).allMatch(Process::isAlive);
  }

  private List<String> withFreePorts(String block) {
    return block
        .replace("1883", ports.get(0).toString())
        .replace("5020", ports.get(0).toString())
        .replace("9092", ports.get(1).toString())
        .lines()
        .toList();
  }

  /** Starts each line as a process that keeps running, and waits until it is ready. */
  private void openTerminals(Path home, List<String> lines) throws IOException {
    for (String line : lines) {
      Path output = folder.resolve(terminals.size() + ".log");
      terminals.add(open(home, line, output));
      if (line.startsWith("mosquitto")) {
        Mosquitto.awaitListening(ports.get(0));
      } else if (line.startsWith("deploy/freshet") || line.startsWith("java")) {
        await().atMost(TIMEOUT).until(() -> ScriptRunner.read(output).contains("Ctrl-C stops it"));
      }
    }
  }

  private String outputOf(Path home, String line) throws IOException, InterruptedException {
    Path output = folder.resolve("command.log");
    int status = open(home, line, output).waitFor();
    assertThat(status).as("%s%n%s", line, ScriptRunner.read(output)).isZero();
    return ScriptRunner.read(output);
  }

  private static String block(String page, String language) {
    Matcher block = Pattern.compile("(?s)```" + language + "\n(.*?)```").matcher(page);
    assertThat(block.find()).isTrue();
    return block.group(1);
  }

  private Process open(Path home, String line, Path output) throws IOException {
    ProcessBuilder terminal =
        new ProcessBuilder("bash", "-c", line)
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    terminal
        .environment()
        .merge("PATH", "/usr/sbin", (path, more) -> path + File.pathSeparator + more);
    terminal
        .environment()
        .put("FRESHET_JAVA_OPTS", "-Xmx768m -XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + folder);
    return terminal.start();
  }
}
