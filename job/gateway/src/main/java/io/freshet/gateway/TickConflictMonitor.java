package io.freshet.gateway;

import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Fields;
import io.freshet.core.text.UserText;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import io.freshet.kafka.TopicReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches for two things that a gateway cannot know by itself: that the job is further on, and that
 * a cell has a second gateway.
 */
public final class TickConflictMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TickConflictMonitor.class);

  /** Fewer may be the last of the gateway before, or sent by hand. */
  private static final int FOREIGN_TICKS_TO_WARN = 4;

  private final String gateway = UUID.randomUUID().toString().substring(28);
  private final Set<String> cells;
  private final Map<String, Long> resumeAt = new ConcurrentHashMap<>();
  private final Map<String, Long> foreignTicks = new HashMap<>();
  private final TopicFollower feed;

  /** Open it before the first tick is sent. */
  public TickConflictMonitor(KafkaAccess kafka, Set<String> cells, boolean readsRejects) {
    this.cells = Set.copyOf(cells);
    if (!readsRejects) {
      LOG.info(
          "This user may not read {}, so the gateway could not find the job's slot if the topics"
              + " were lost",
          kafka.name(Topic.REJECTS));
    }
    feed =
        new TopicFollower(
            new TopicReader(
                kafka, readsRejects ? List.of(Topic.TICKS, Topic.REJECTS) : List.of(Topic.TICKS)),
            this::take,
            failure ->
                LOG.warn(
                    "No longer watching the ticks and rejects: {}",
                    KafkaFailure.of(kafka, failure).getMessage()));
  }

  /** The name to put in ticks. */
  public String gateway() {
    return gateway;
  }

  /** The slot that a cell must go on with, if the job has refused its ticks up to {@code slot}. */
  public OptionalLong resumeAfter(String cell, long slot) {
    Long wanted = resumeAt.remove(cell);
    if (wanted == null || wanted <= slot) {
      return OptionalLong.empty();
    }
    LOG.warn(
        "The job has cell {} at a later slot than the topics showed; going on from slot {}",
        UserText.quoted(cell),
        wanted);
    return OptionalLong.of(wanted);
  }

  private void take(RawMessage message) {
    try {
      Fields fields = Fields.of(DocumentParser.json(message.value()), "a message");
      String cell = SourceGroup.readCell(fields);
      if (!cells.contains(cell)) {
        return;
      }
      if (message.topic() == Topic.REJECTS) {
        if (fields.has("resumeAt")) {
          resumeAt.merge(cell, fields.wholeNumber("resumeAt", 0, Limits.SLOT), Math::max);
        }
      } else if (!fields.has("gateway") || !fields.text("gateway").equals(gateway)) {
        long count = foreignTicks.merge(cell, 1L, Long::sum);
        if (count >= FOREIGN_TICKS_TO_WARN && Long.bitCount(count) == 1) {
          LOG.error(
              "Another gateway is sending ticks for cell {} too ({} so far), so its devices are"
                  + " polled twice. Stop one, or give each a cell of its own in its fleet file",
              UserText.quoted(cell),
              count);
        }
      }
    } catch (BadInputException unreadable) {
      // The job rejects it.
    }
  }

  @Override
  public void close() {
    feed.close();
  }
}
