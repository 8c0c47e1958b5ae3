package io.freshet.drill;

import io.freshet.kafka.KafkaAccess;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Uuid;

/** The drill's Kafka: one broker, or several that replicate every topic. */
final class DrillBrokers implements AutoCloseable {
  private final ScriptRunner scripts;
  private final int count;
  private final List<Integer> ports;
  private final String clusterId = Uuid.randomUuid().toString();
  private final List<ScriptRunner.Child> running = new ArrayList<>();

  DrillBrokers(ScriptRunner scripts, int count) {
    this.scripts = scripts;
    this.count = count;
    this.ports = ScriptRunner.freePorts(2 * count);
    IntStream.range(0, count).forEach(node -> running.add(start(node)));
  }

  KafkaAccess access() {
    return new KafkaAccess(
        IntStream.range(0, count)
            .mapToObj(node -> "127.0.0.1:" + ports.get(2 * node))
            .collect(Collectors.joining(",")),
        KafkaAccess.DEFAULT_PREFIX,
        Map.of());
  }

  int count() {
    return count;
  }

  /** Whether all brokers have printed their address. Throws if one has failed. */
  boolean areReady() {
    return running.stream()
        .noneMatch(
            broker -> (broker.process().isAlive() ? broker.out() : broker.result()).isBlank());
  }

  /** Whether every partition is in sync on all brokers, so that any one broker may be killed. */
  boolean areInSync() {
    try (Admin admin = access().admin()) {
      Set<String> topics = join(admin.listTopics().names());
      return join(admin.describeTopics(topics).allTopicNames()).values().stream()
          .flatMap(topic -> topic.partitions().stream())
          .allMatch(partition -> partition.isr().size() == count);
    }
  }

  private static <T> T join(KafkaFuture<T> future) {
    return future.toCompletionStage().toCompletableFuture().join();
  }

  void kill(int node) {
    running.get(node).kill();
  }

  void restart(int node) {
    running.set(node, start(node));
  }

  private ScriptRunner.Child start(int node) {
    if (count == 1) {
      return scripts.start("freshet", "broker", "--port", ports.get(0), "--dir", "kafka");
    }
    return scripts.startJava(
        KafkaNode.class,
        Stream.<Object>concat(Stream.of("kafka-" + node, clusterId, node), ports.stream())
            .toArray());
  }

  @Override
  public void close() {
    running.forEach(ScriptRunner.Child::kill);
  }
}
