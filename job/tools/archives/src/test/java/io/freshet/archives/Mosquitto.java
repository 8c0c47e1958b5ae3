package io.freshet.archives;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import io.freshet.drill.ScriptRunner;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;

/** A Mosquitto broker that one test starts for itself, on loopback. */
final class Mosquitto implements AutoCloseable {
  final int port = ScriptRunner.freePorts(1).get(0);
  private final Path settings;
  Process process;

  /** Skips the test where Mosquitto is not installed. */
  Mosquitto(Path folder) throws IOException {
    settings =
        Files.writeString(
            folder.resolve("mosquitto.conf"),
            "listener " + port + " 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n");
    start();
  }

  static Path program(String name) {
    Optional<Path> found =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv("PATH") + File.pathSeparator + "/usr/sbin")
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(found.isPresent(), "needs " + name);
    return found.orElseThrow();
  }

  void start() throws IOException {
    process =
        new ProcessBuilder(program("mosquitto").toString(), "-c", settings.toString())
            .redirectErrorStream(true)
            .redirectOutput(
                ProcessBuilder.Redirect.appendTo(settings.resolveSibling("mosquitto.log").toFile()))
            .start();
    awaitListening(port);
  }

  static void awaitListening(int port) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .ignoreExceptions()
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }

  String url() {
    return "mqtt://127.0.0.1:" + port;
  }

  Mqtt3ClientBuilder client() {
    return MqttClient.builder().useMqttVersion3().serverHost("127.0.0.1").serverPort(port);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
