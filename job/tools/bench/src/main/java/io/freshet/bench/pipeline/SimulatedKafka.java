package io.freshet.bench.pipeline;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An in-memory stand-in for Kafka: ordered partitions, and a clock for message timestamps. */
final class SimulatedKafka {
  record Partition(Topic topic, int number) {}

  final Map<Partition, List<RawMessage>> partitions = new LinkedHashMap<>();
  long nowMs = 1_000_000;
  private final Map<Topic, List<RawMessage>> inOrderSent = new EnumMap<>(Topic.class);

  SimulatedKafka() {
    Stream.of(Topic.values()).forEach(this::addPartition);
  }

  void addPartition(Topic topic) {
    partitions.put(new Partition(topic, partitionCount(topic)), new ArrayList<>());
  }

  int partitionCount(Topic topic) {
    return (int) partitions.keySet().stream().filter(partition -> partition.topic == topic).count();
  }

  void append(Topic topic, String cell, byte[] value) {
    append(topic, cell, value, nowMs);
  }

  /** Appends with a given timestamp, as the job stamps a command with the time of its tick. */
  void append(Topic topic, String cell, byte[] value, long timestampMs) {
    Partition partition =
        new Partition(topic, Math.floorMod(cell.hashCode(), partitionCount(topic)));
    List<RawMessage> log = requireNonNull(partitions.get(partition));
    RawMessage message =
        new RawMessage(
            new MessageOrigin(topic.suffix(), partition.number, log.size(), timestampMs), value);
    log.add(message);
    all(topic).add(message);
  }

  List<RawMessage> all(Topic topic) {
    return inOrderSent.computeIfAbsent(topic, unused -> new ArrayList<>());
  }
}
