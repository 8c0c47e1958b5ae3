package io.freshet.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A real Kafka broker (KRaft mode) inside this process. It listens on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
  public static final int ANY_PORT = 0;
  public static final String HOST = "127.0.0.1";

  /** The name of the clients' listener, for settings that change its security protocol. */
  public static final String LISTENER = "CLIENTS";

  /** The key of the setting whose value all nodes of a multi-node Kafka cluster must share. */
  public static final String CLUSTER_ID = "cluster.id";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /** Starts a broker that stores its topics below {@code folder}, and reuses any that are there. */
  public static EmbeddedBroker start(Path folder, int wantedPort, Map<String, String> settings) {
    int[] ports = freePorts(wantedPort, ANY_PORT, ANY_PORT);
    String data = folder.resolve("kafka").toAbsolutePath().toString();
    if (data.contains(",")) {
      throw new BadInputException(
          "Kafka cannot keep its data in a folder with a comma in its path: "
              + UserText.quoted(data)
              + "; choose another");
    }
    Map<String, String> config =
        new HashMap<>(singleNodeSettings(data, ports[0], ports[1], ports[2]));
    config.putAll(settings);
    if (!Files.exists(Path.of(data, "meta.properties"))) {
      int node = Integer.parseInt(requireNonNull(config.get("node.id")));
      format(data, node, config.getOrDefault(CLUSTER_ID, Uuid.randomUuid().toString()));
    }
    KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
    server.startup();
    return new EmbeddedBroker(server, ports[0]);
  }

  private static Map<String, String> singleNodeSettings(
      String data, int clients, int internal, int controller) {
    String served =
        LISTENER + "://" + HOST + ":" + clients + ",INTERNAL://" + HOST + ":" + internal;
    return Map.ofEntries(
        Map.entry("process.roles", "broker,controller"),
        Map.entry("node.id", "1"),
        Map.entry("log.dirs", data),
        Map.entry("listeners", served + ",CONTROLLER://" + HOST + ":" + controller),
        Map.entry("advertised.listeners", served),
        Map.entry(
            "listener.security.protocol.map",
            LISTENER + ":PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT"),
        Map.entry("inter.broker.listener.name", "INTERNAL"),
        Map.entry("controller.listener.names", "CONTROLLER"),
        Map.entry("controller.quorum.voters", "1@" + HOST + ":" + controller),
        Map.entry("controlled.shutdown.enable", "false"),
        // Short, because a crashed broker cannot rejoin until its old session has expired.
        Map.entry("broker.heartbeat.interval.ms", "500"),
        Map.entry("broker.session.timeout.ms", "6000"),
        Map.entry("offsets.topic.replication.factor", "1"),
        Map.entry("offsets.topic.num.partitions", "1"),
        Map.entry("transaction.state.log.replication.factor", "1"),
        Map.entry("transaction.state.log.min.isr", "1"),
        Map.entry("group.initial.rebalance.delay.ms", "0"),
        Map.entry("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20)),
        Map.entry("log.message.timestamp.type", "LogAppendTime"),
        Map.entry("num.network.threads", "1"),
        Map.entry("num.io.threads", "2"));
  }

  private static void format(String data, int node, String cluster) {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(node)
          .setClusterId(cluster)
          .setDirectories(List.of(data))
          .setMetadataLogDirectory(data)
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.latestProduction())
          .run();
    } catch (Exception e) {
      throw new BadInputException(
          "cannot keep Kafka's data in " + UserText.quoted(data) + ": " + e.getMessage(), e);
    }
  }

  /**
   * Returns the wanted ports, with a free one in place of each {@link #ANY_PORT}. All stay bound
   * until the last is chosen, so that they differ.
   */
  private static int[] freePorts(int... wanted) {
    if (wanted.length == 0) {
      return wanted;
    }
    try (ServerSocket socket = new ServerSocket(wanted[0], 1, InetAddress.getAllByName(HOST)[0])) {
      return IntStream.concat(
              IntStream.of(socket.getLocalPort()),
              Arrays.stream(freePorts(Arrays.copyOfRange(wanted, 1, wanted.length))))
          .toArray();
    } catch (IOException e) {
      throw new IllegalStateException(
          "cannot listen on %s:%s (%s); stop what uses that port, or choose another with --port"
              .formatted(HOST, wanted[0], e.getMessage()),
          e);
    }
  }

  public int port() {
    return port;
  }

  public String address() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
