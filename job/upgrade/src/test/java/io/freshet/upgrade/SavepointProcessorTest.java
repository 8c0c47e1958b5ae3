package io.freshet.upgrade;

import static io.freshet.upgrade.ReleaseFixture.SAVED_SLOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Topic;
import io.freshet.core.number.Score;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.schedule.Shard;
import io.freshet.program.CommandLifetime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the converted state of release 0.1.0 with the messages that the release recorded. */
class SavepointProcessorTest {
  private static CommandLifetime lifetime;
  private static SavepointProcessor processor;

  @TempDir private Path folder;

  private record SavedSource(long age, double score, boolean suspectedDead) {}

  @BeforeAll
  static void startFlink() {
    lifetime = new CommandLifetime();
    processor = new SavepointProcessor(lifetime);
  }

  @AfterAll
  static void stopFlink() {
    lifetime.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "round-robin", "max-weight"})
  void agesFollowFromTheRecordedReceipts(String policy) throws IOException {
    ReleaseFixture fixture = new ReleaseFixture("format-1/" + policy);
    Map<String, Long> samples = new HashMap<>();
    fixture.messages(Topic.RECEIPTS).stream()
        .map(MessageReader::receipt)
        .filter(receipt -> receipt.delivered() && receipt.slot() < SAVED_SLOT)
        .forEach(receipt -> samples.merge(receipt.source(), receipt.sampled(), Math::max));

    assertThat(sourcesOf(fixture))
        .hasSize(17)
        .allSatisfy(
            (id, source) ->
                assertThat(source.age())
                    .as(id)
                    .isEqualTo(SAVED_SLOT - samples.getOrDefault(id, -1L)));
  }

  /** These policies score by their stored poll history, in the same way in both releases. */
  @ParameterizedTest
  @ValueSource(strings = {"round-robin", "max-weight"})
  void convertedPolicyStateGivesTheScoresOfTheLastCommand(String policy) throws IOException {
    ReleaseFixture fixture = new ReleaseFixture("format-1/" + policy);
    Command last = MessageReader.command(fixture.messages(Topic.COMMANDS).get(SAVED_SLOT));
    Map<String, SavedSource> sources = sourcesOf(fixture);

    assertThat(last.polls())
        .hasSize(3)
        .allSatisfy(
            poll ->
                assertThat(sources.get(poll.source()).score())
                    .as(poll.source())
                    .isCloseTo(poll.index(), within(1e-9 * poll.index())));
  }

  /** Only the dispatcher's state shows that these sources are dead; the shards' does not. */
  @ParameterizedTest
  @ValueSource(strings = {"heap", "rocksdb"})
  void theDispatchersStateMovesToTheShards(String backend) throws IOException {
    assertThat(sourcesOf(new ReleaseFixture("format-1/handed-over-" + backend)))
        .hasSize(296)
        .allSatisfy(
            (id, source) ->
                assertThat(source.suspectedDead()).as(id).isEqualTo(id.startsWith("dead")));
  }

  private Map<String, SavedSource> sourcesOf(ReleaseFixture fixture) throws IOException {
    List<CellState> cells = processor.read(fixture.unpackTo(folder.resolve("state")));
    assertThat(cells).hasSize(1);
    Map<String, SavedSource> sources = new HashMap<>();
    for (Map<Integer, byte[]> pages : cells.get(0).shards().values()) {
      Shard shard = Shard.asSaved(pages);
      assertThat(shard.lastSlot()).isEqualTo(SAVED_SLOT);
      SourceTable table = shard.ranked().sources();
      Policy policy = shard.ranked().policy();
      for (int row : table.ids().rows().toArray()) {
        sources.put(
            table.ids().id(row),
            new SavedSource(
                table.age(row, SAVED_SLOT),
                Score.toDouble(policy.score(row, SAVED_SLOT)),
                policy.suspectsDead(row, SAVED_SLOT)));
      }
    }
    return sources;
  }
}
