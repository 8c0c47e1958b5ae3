package io.freshet.drill;

import io.freshet.embedded.EmbeddedBroker;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One node of a replicated Kafka, as a process that the drill can kill. */
public final class KafkaNode {
  private KafkaNode() {}

  /**
   * Takes the node's folder, the cluster's id, the node's number from 0, and then a client port and
   * a controller port for each node.
   */
  public static void main(String[] args) {
    int node = Integer.parseInt(args[2]);
    List<String> ports = List.of(args).subList(3, args.length);
    int nodes = ports.size() / 2;
    String clients = EmbeddedBroker.LISTENER + "://" + address(ports.get(2 * node));
    Map<String, String> settings =
        Map.ofEntries(
            Map.entry(EmbeddedBroker.CLUSTER_ID, args[1]),
            Map.entry("node.id", args[2]),
            Map.entry("listeners", clients + ",CONTROLLER://" + address(ports.get(2 * node + 1))),
            Map.entry("advertised.listeners", clients),
            Map.entry("inter.broker.listener.name", EmbeddedBroker.LISTENER),
            Map.entry(
                "controller.quorum.voters",
                IntStream.range(0, nodes)
                    .mapToObj(voter -> voter + "@" + address(ports.get(2 * voter + 1)))
                    .collect(Collectors.joining(","))),
            Map.entry("num.partitions", Integer.toString(nodes)),
            Map.entry("default.replication.factor", Integer.toString(nodes)),
            Map.entry("offsets.topic.replication.factor", Integer.toString(nodes)),
            Map.entry("min.insync.replicas", Integer.toString(nodes - 1)));
    System.out.println(
        EmbeddedBroker.start(Path.of(args[0]), Integer.parseInt(ports.get(2 * node)), settings)
            .address());
  }

  private static String address(String port) {
    return EmbeddedBroker.HOST + ":" + port;
  }
}
