package io.freshet.core.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A source message in which a time was typed as the slot. */
class FarChangeTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"{'id': 'z', 'count': 1000, 'removed': true}", "{'all': true, 'removed': true}"})
  void aRemovalGivesItsRoomBack(String removal) {
    Pipeline job = new Pipeline("sources: [a]");
    job.allowance = use -> HeapFootprint.CELL + 1500 * HeapFootprint.SOURCE;
    job.send(
        Tick.of(Source.DEFAULT_CELL, 0, 0),
        change("{'id': 'z', 'count': 1000, 'slot': 1797823582000}"),
        change("{'id': 'y', 'count': 1000}"));
    assertThat(job.rejects).hasSize(1);

    job.send(change(removal), change("{'id': 'a'}"), Tick.of(Source.DEFAULT_CELL, 1, 0));
    job.send(change("{'id': 'y', 'count': 1000}"));

    assertThat(job.rejects).hasSize(1);
  }

  @Test
  void aChangeForASlotWithinReachOutlastsARemoval() {
    Pipeline job = new Pipeline("sources: [a]");
    job.send(change("{'id': 'a', 'slot': 2}"), change("{'id': 'a', 'removed': true}"));

    LongStream.range(0, 3).forEach(slot -> job.send(Tick.of(Source.DEFAULT_CELL, slot, 0)));

    assertThat(job.commands).extracting(command -> command.polls().size()).containsExactly(0, 0, 1);
  }

  private static SourceChange change(String json) {
    return MessageReader.sourceChange(
        json.replace('\'', '"').getBytes(UTF_8), FleetSettings.DEFAULTS);
  }
}
