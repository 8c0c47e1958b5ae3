package io.freshet.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/**
 * One real broker on loopback for all of this module's tests, which stops with the JVM. The
 * embedded module's broker cannot be used here, because that module depends on this one.
 */
final class TestKafka {
  private static final String ADDRESS = start();

  private TestKafka() {}

  /** Access to the broker under a topic prefix that no other test uses. */
  static KafkaAccess withNewPrefix() {
    return new KafkaAccess(ADDRESS, "t" + UUID.randomUUID(), Map.of());
  }

  private static String start() {
    try {
      String clients;
      String controller;
      try (ServerSocket first = freePort();
          ServerSocket second = freePort()) {
        clients = "127.0.0.1:" + first.getLocalPort();
        controller = "127.0.0.1:" + second.getLocalPort();
      }
      String data =
          Files.createTempDirectory(Path.of("target"), "kafka").toAbsolutePath().toString();
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(1)
          .setClusterId(Uuid.randomUuid().toString())
          .setDirectories(List.of(data))
          .setMetadataLogDirectory(data)
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.latestProduction())
          .run();
      Map<String, String> settings =
          Map.of(
              "process.roles", "broker,controller",
              "node.id", "1",
              "log.dirs", data,
              "listeners", "PLAINTEXT://" + clients + ",CONTROLLER://" + controller,
              "controller.listener.names", "CONTROLLER",
              "controller.quorum.voters", "1@" + controller,
              "log.cleaner.dedupe.buffer.size", "4194304",
              "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
              "allow.everyone.if.no.acl.found", "true");
      new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM).startup();
      return clients;
    } catch (Exception e) {
      throw new IllegalStateException("the test broker did not start", e);
    }
  }

  private static ServerSocket freePort() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }
}
