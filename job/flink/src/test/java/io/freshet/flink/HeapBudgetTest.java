package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.Topic;
import io.freshet.core.sequence.HeapFootprint;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The limit on the heap, over all the cells of a job. */
@ExtendWith(Servers.class)
class HeapBudgetTest {
  @Test
  void aCellThatHasNotTickedYetKeepsItsRoomAcrossARestart() {
    // No tick comes, so no source is really made. The two rounds ask for 70% of the heap.
    long cells = 1 + Runtime.getRuntime().maxMemory() / (1L << 31);
    long count = (long) (0.35 * Runtime.getRuntime().maxMemory() / 165 / cells);
    try (Rig rig = new Rig().start("sources: [a]")) {
      Consumer<String> fill =
          name ->
              LongStream.range(0, cells)
                  .forEach(
                      cell ->
                          rig.send(
                              Topic.SOURCES,
                              "{\"id\": \"m\", \"count\": %d, \"cell\": \"%s%d\"}"
                                  .formatted(count, name, cell)));
      fill.accept("first");
      rig.send(Topic.SOURCES, "{\"id\": \"nobody\", \"removed\": true}");
      rig.messages(Topic.REJECTS, 1);
      rig.start(FleetReader.read("sources: [a]"), rig.savepoint());

      fill.accept("second");
      rig.send(Topic.SOURCES, "{\"id\": \"nobody\", \"removed\": true}");

      assertThat(rig.messages(Topic.REJECTS, 2).get(1).path("reason").asText())
          .startsWith(HeapFootprint.NO_ROOM);
    }
  }
}
