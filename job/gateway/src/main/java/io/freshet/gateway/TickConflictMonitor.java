package io.freshet.gateway;

import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.ObjectFields;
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
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows the ticks and rejects topics to notice two conflicts: the job refuses a cell's ticks
 * because it is at a later slot, or a second gateway sends ticks for the same cell.
 */
public final class TickConflictMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TickConflictMonitor.class);

  /** A few ticks from other senders are harmless: a previous gateway's, or ones sent by hand. */
  private static final int FOREIGN_TICKS_TO_WARN = 4;

  private final String gatewayId = UUID.randomUUID().toString().substring(28);
  private final Set<String> cells;
  private final Map<String, Long> resumeAt = new ConcurrentHashMap<>();
  private final Map<String, Long> foreignTicks = new HashMap<>();
  private final TopicFollower follower;

  /** Must be created before the first tick is sent, or it may miss the rejection of that tick. */
  public TickConflictMonitor(KafkaAccess kafka, Set<String> cells, boolean readsRejects) {
    this.cells = Set.copyOf(cells);
    List<Topic> topics = readsRejects ? List.of(Topic.TICKS, Topic.REJECTS) : List.of(Topic.TICKS);
    if (!readsRejects) {
      LOG.info(
          "This user may not read {}, so the gateway could not find the job's slot if the topics"
              + " were lost",
          kafka.name(Topic.REJECTS));
    }
    String warning = "No longer watching the ticks and rejects: {}";
    Consumer<RuntimeException> onFailure =
        e -> LOG.warn(warning, KafkaFailure.of(kafka, e).getMessage());
    follower = new TopicFollower(new TopicReader(kafka, topics), this::onMessage, onFailure);
  }

  /** The id to put in this gateway's ticks, to tell them from those of other gateways. */
  public String gatewayId() {
    return gatewayId;
  }

  /** The later slot to jump to, if the job has rejected the cell's ticks as being in the past. */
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

  private void onMessage(RawMessage message) {
    try {
      ObjectFields fields = ObjectFields.of(DocumentParser.json(message.value()), "a message");
      String cell = SourceGroup.readCell(fields);
      if (!cells.contains(cell)) {
        return;
      }
      if (message.topic() == Topic.REJECTS) {
        if (fields.has("resumeAt")) {
          resumeAt.merge(cell, fields.wholeNumber("resumeAt", 0, Limits.SLOT), Math::max);
        }
      } else if (!fields.has("gateway") || !fields.text("gateway").equals(gatewayId)) {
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
      // The job reports an unreadable tick on the rejects topic, so it needs no warning here.
    }
  }

  @Override
  public void close() {
    follower.close();
  }
}
