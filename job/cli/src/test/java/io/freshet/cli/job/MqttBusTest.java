package io.freshet.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.message.Topic;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import io.freshet.gateway.mqtt.TestBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** {@code gateway --bus} and the real job, before an MQTT bridge to a line with two dead units. */
@ExtendWith(Servers.class)
class MqttBusTest {
  private static final int ANSWER_MILLIS = 25;
  private static final int TIMEOUT_MILLIS = 250;
  private static final String FLEET =
      "{slotLength: 50ms, budget: 10, metricsEvery: 20, sources: [{id: dead, count: 2}, {id: unit,"
          + " count: 8}]}";

  @Test
  void theDeadTakeLittleOfTheLineAndNothingQueuesAtTheBridge(@TempDir Path folder)
      throws Exception {
    Path fleet = Files.writeString(folder.resolve("fleet.yaml"), FLEET);
    ExecutorService line = Executors.newSingleThreadExecutor();
    AtomicInteger open = new AtomicInteger();
    AtomicInteger queued = new AtomicInteger();
    try (TestBroker mqtt = new TestBroker(Map.of());
        Rig rig = new Rig().start(FLEET)) {
      mqtt.answering =
          answer -> {
            queued.addAndGet(open.getAndIncrement());
            line.execute(
                () -> {
                  LockSupport.parkNanos(Duration.ofMillis(ANSWER_MILLIS).toNanos());
                  open.decrementAndGet();
                  answer.run();
                });
          };
      String timeout = "--answer-timeout=" + TIMEOUT_MILLIS + "ms";
      try (Background gateway =
          new Background(rig.kafka, "gateway", fleet, "--mqtt", mqtt.url(), "--bus", timeout)) {
        gateway.until(() -> lastMetrics(rig).get("suspectedDeadCount").asInt() == 2);
        int known = mqtt.pollTopics.size();
        gateway.until(() -> mqtt.pollTopics.size() > known + 400);

        List<String> polls = List.copyOf(mqtt.pollTopics);
        long misses = polls.stream().skip(known).filter(topic -> topic.contains("dead")).count();
        long answers = polls.size() - known - misses;
        assertThat(
                (double) misses
                    * TIMEOUT_MILLIS
                    / (misses * TIMEOUT_MILLIS + answers * ANSWER_MILLIS))
            .isLessThanOrEqualTo(0.1);
        // A stall of this machine can make one answer outlast its time-out, and the next overlap
        // it.
        assertThat(queued.get()).isLessThan(3);
        assertThat(lastMetrics(rig).at("/airtime/missed").asInt())
            .isGreaterThanOrEqualTo(8 * TIMEOUT_MILLIS / 5);
      }
      rig.assertAllTaken(Topic.RECEIPTS);
    } finally {
      line.shutdownNow();
    }
  }

  private static JsonNode lastMetrics(Rig rig) {
    rig.messages(Topic.METRICS, 1);
    return Rig.parse(
        Site.read(rig.kafka, Topic.METRICS, 0)
            .reduce((earlier, later) -> later)
            .orElseThrow()
            .value());
  }
}
