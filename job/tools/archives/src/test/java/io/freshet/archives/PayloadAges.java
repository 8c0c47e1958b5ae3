package io.freshet.archives;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Computes the ages of the {@link MockMqttDevices} from their payloads, for comparison with the
 * job's.
 */
final class PayloadAges {
  private static final ObjectMapper JSON = new ObjectMapper();

  private record Reading(String source, long arrivedIn, long takenIn) {}

  private PayloadAges() {}

  /** Every device's age in every slot, by the time that its own payloads state. */
  static LongSummaryStatistics measure(KafkaAccess kafka, int slots) throws IOException {
    List<Reading> readings = readings(kafka);
    LongSummaryStatistics ages = new LongSummaryStatistics();
    for (String id :
        MockMqttDevices.COUNTS.keySet().stream()
            .flatMap(kind -> MockMqttDevices.ids(kind).stream())
            .toList()) {
      List<Reading> own = readings.stream().filter(reading -> reading.source().equals(id)).toList();
      LongStream.range(0, slots)
          .map(
              slot ->
                  slot
                      - own.stream()
                          .filter(r -> r.arrivedIn() < slot)
                          .mapToLong(Reading::takenIn)
                          .reduce(-1, Math::max))
          .forEach(ages);
    }
    return ages;
  }

  static JsonNode lastMetrics(KafkaAccess kafka) throws IOException {
    List<RawMessage> messages = new ArrayList<>();
    try (TopicReader reader = new TopicReader(kafka, List.of(Topic.METRICS))) {
      reader.readLast(1, messages::add);
    }
    return JSON.readTree(messages.get(0).value());
  }

  private static List<Reading> readings(KafkaAccess kafka) throws IOException {
    List<Reading> readings = new ArrayList<>();
    TopicPartition payloads = new TopicPartition(kafka.prefix() + ".payloads", 0);
    try (KafkaConsumer<byte[], byte[]> consumer = kafka.consumer()) {
      consumer.assign(List.of(payloads));
      long end = consumer.endOffsets(List.of(payloads)).get(payloads);
      while (consumer.position(payloads) < end) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(1))) {
          readings.add(
              new Reading(
                  new String(record.key(), UTF_8),
                  Long.parseLong(new String(record.headers().lastHeader("slot").value(), UTF_8)),
                  JSON.readTree(record.value()).path("takenIn").asLong()));
        }
      }
    }
    return readings;
  }
}
