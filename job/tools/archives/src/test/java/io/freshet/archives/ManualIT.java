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

/** The first commands of docs/mqtt.md, as they are printed there but for the ports. */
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
  void leadFromAMixedFleetToItsStatus() throws Exception {
    Stream.of("mosquitto", "mosquitto_sub").forEach(Mosquitto::program);
    Path home = Archives.unpack(Archives.WHOLE, folder.resolve("freshet"));
    String page = ScriptRunner.read(home.resolve("docs/mqtt.md"));
    assertThat(block(page, "yaml"))
        .isEqualTo(ScriptRunner.read(home.resolve("deploy/examples/home.yaml")));
    List<String> lines =
        block(page, "sh")
            .replace("1883", ports.get(0).toString())
            .replace("9092", ports.get(1).toString())
            .lines()
            .toList();

    for (String line : lines.subList(0, lines.size() - 1)) {
      Path output = folder.resolve(terminals.size() + ".log");
      terminals.add(open(home, line, output));
      if (line.startsWith("mosquitto")) {
        Mosquitto.awaitListening(ports.get(0));
      } else if (line.contains("freshet broker")) {
        await()
            .atMost(TIMEOUT)
            .until(() -> ScriptRunner.read(output).contains("127.0.0.1:" + ports.get(1)));
      }
    }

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
