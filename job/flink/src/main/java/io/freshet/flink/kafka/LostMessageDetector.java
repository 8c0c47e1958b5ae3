package io.freshet.flink.kafka;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.text.NumberText;
import io.freshet.flink.internals.FlinkInternals;
import io.freshet.kafka.KafkaAccess;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Detects messages that Kafka deleted before the job read them, which Kafka's client hides. */
public final class LostMessageDetector {
  private static final Logger LOG = LoggerFactory.getLogger(LostMessageDetector.class);
  private static final int TIMEOUT_MILLIS = 3000;

  /**
   * After a small offset gap proves to be no loss (transactions leave gaps too), further small gaps
   * go unchecked for this long.
   */
  private static final long QUIET_MILLIS = 10_000;

  private static final int SMALL_GAP = 1000;

  private static final class Position {
    long next;
    long quietUntilMillis;
  }

  private final KafkaAccess kafka;
  private final Counter lost;
  private final Clock clock;
  private final Map<TopicPartition, Position> positions = new HashMap<>();

  public LostMessageDetector(KafkaAccess kafka, MetricGroup metrics, Clock clock) {
    this.clock = clock;
    this.kafka = kafka;
    this.lost = metrics.addGroup("freshet").counter("lostMessages");
  }

  /** Notes where reading starts. A negative offset stands for a partition's start or end. */
  public void onAssigned(Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, Long> starts = startsOf(offsets.keySet());
    offsets.forEach(
        (partition, offset) -> {
          Position position = new Position();
          position.next = offset < 0 ? -1 : Math.max(offset, starts.getOrDefault(partition, 0L));
          positions.put(partition, position);
          if (offset >= 0 && position.next > offset) {
            report(partition, offset, position.next);
          }
        });
  }

  public void onMessage(MessageOrigin origin) {
    TopicPartition partition = new TopicPartition(origin.topic(), origin.partition());
    Position position = requireNonNull(positions.get(partition));
    long gap = position.next < 0 ? 0 : origin.offset() - position.next;
    if (gap < 0) {
      lost.inc();
      say(
          "%s has gone back from offset %d to %d, so the topic was made anew or cut short, and what the job had not read of it is lost"
              .formatted(nameOf(partition), position.next, origin.offset()));
    } else if (gap > SMALL_GAP || (gap > 0 && clock.millis() > position.quietUntilMillis)) {
      long start =
          Math.min(
              origin.offset(),
              startsOf(Set.of(partition)).getOrDefault(partition, origin.offset()));
      if (start > position.next) {
        report(partition, position.next, start);
      } else {
        position.quietUntilMillis = clock.millis() + QUIET_MILLIS;
      }
    }
    position.next = origin.offset() + 1;
  }

  /**
   * Fails the job for good if a reader failed because its messages are gone, since a restart cannot
   * help.
   */
  public void onFailure(Exception failure) {
    Throwable root = ExceptionUtils.getRootCause(failure);
    if (root instanceof InvalidOffsetException missing) {
      say(
          "%s no longer has the offset at which the job goes on"
              .formatted(
                  missing.partitions().stream()
                      .map(LostMessageDetector::nameOf)
                      .collect(Collectors.joining(" and "))));
    }
  }

  private void report(TopicPartition partition, long from, long until) {
    lost.inc(until - from);
    say(
        "%s of %s (offsets %d to %d) were deleted before the job read them; raise the topic's retention above the longest outage"
            .formatted(
                NumberText.count(until - from, "message"), nameOf(partition), from, until - 1));
  }

  private void say(String loss) {
    if (kafka.stopsOnLoss()) {
      throw FlinkInternals.fatal(
          "input is lost: "
              + loss
              + ". The job stops because of auto.offset.reset=none; start it without that to go"
              + " on");
    }
    LOG.error("Input is lost: {}", loss);
  }

  private static String nameOf(TopicPartition partition) {
    return partition.topic() + ", partition " + partition.partition();
  }

  /** The first offset that each partition still has. The map is empty if Kafka does not answer. */
  private Map<TopicPartition, Long> startsOf(Set<TopicPartition> partitions) {
    Map<TopicPartition, Long> starts = new HashMap<>();
    Admin admin = kafka.admin();
    try {
      admin
          .listOffsets(
              partitions.stream()
                  .collect(
                      Collectors.toMap(partition -> partition, partition -> OffsetSpec.earliest())),
              new ListOffsetsOptions().timeoutMs(TIMEOUT_MILLIS))
          .all()
          .get()
          .forEach((partition, start) -> starts.put(partition, start.offset()));
    } catch (ExecutionException e) {
      LOG.debug("Kafka did not give the first offsets", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      admin.close(Duration.ZERO);
    }
    return starts;
  }
}
