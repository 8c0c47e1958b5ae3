package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.CellScheduler;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shards that are large enough to do their upkeep and their metrics between slots. */
@ExtendWith(Servers.class)
class LargeShardTest {
  private static final int SLOTS = 60;

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void commandsAndMetricsAreOneSchedulersThroughASavepointRightAfterAReport(int parallelism) {
    Fleet fleet =
        FleetReader.read(
            "{budget: 50, metricsEvery: 20, sources: [{id: a, count: 100000, cost: 3x}, {id: b,"
                + " count: 100000, p: 0.7}]}");
    CellScheduler reference = new CellScheduler(Rig.CELL, fleet.settings());
    reference.putAll(0, fleet.sources());
    Map<Long, JsonNode> reports = new TreeMap<>();
    try (Rig rig = new Rig()) {
      rig.parallelism = parallelism;
      rig.start(fleet, null);
      List<Receipt> receipts = List.of();
      for (long slot = 0; slot < SLOTS; slot++) {
        Tick tick = Tick.of(Rig.CELL, slot, receipts.size());
        boolean reportsNow = slot % 20 == 19;
        Command expected = reference.decide(reportsNow ? tick.withMetrics() : tick);
        rig.send(receipts);
        assertThat(rig.decide(tick)).isEqualTo(expected);
        if (reportsNow) {
          reports.put(slot, Rig.parse(MessageWriter.write(reference.metrics())));
        }
        if (slot == 19) {
          rig.start(fleet, rig.savepoint());
        }
        long now = slot;
        receipts =
            expected.polls().stream()
                .map(
                    poll ->
                        Receipt.of(Rig.CELL, now, poll.source(), poll.source().hashCode() % 3 != 0))
                .toList();
        receipts.forEach(reference::receive);
      }

      // No tick follows the last report.
      reports.forEach((slot, report) -> assertThat(rig.metricsAt(slot)).isEqualTo(report));
    }
  }
}
