package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Sizes, minimum intervals and an outage of the link, through Kafka and across a restore. */
@ExtendWith(Servers.class)
class PollRulesJobTest {
  private static final String FLEET =
      "{budget: 2, pollTimeout: 3, sources: [{id: camera, count: 3, size: 15, cost: 20x}, {id:"
          + " meter, count: 4, minInterval: 30, cost: x^2}, {id: door, push: true, cost: x^3}, {id:"
          + " cart, count: 12}]}";

  @Test
  void theCommandsAreThoseOfAFullScanAndTheMetricsNameTheOutage() {
    Script script =
        new Script(
            FLEET,
            600,
            (slot, id) ->
                slot >= 200 && slot < 450
                    ? List.of()
                    : List.of(Receipt.of(Rig.CELL, slot, id, true)));
    try (Rig rig = new Rig()) {
      rig.parallelism = 2;
      rig.start(FLEET).send(script.between(0, 330));
      rig.commands(330);
      String savepoint = rig.savepoint();
      rig.parallelism = 3;
      rig.start(script.fleet, savepoint).send(script.between(330, 600));

      script.assertPlayedBy(rig);
      assertThat(rig.messages(Topic.METRICS, 6))
          .allSatisfy(metrics -> assertThat(metrics.get("suspectedDead")).isEmpty())
          .extracting(metrics -> metrics.get("linkDown").asBoolean())
          .containsExactly(false, false, true, true, false, false);
    }
  }

  @Test
  void debtsAndLearnedSizesSurviveARestoreAtAnotherParallelism() {
    String fleet =
        "{budget: 4, pollTimeout: 6, sources: [{id: told, count: 4, size: 2, missSize: 30}, {id:"
            + " measured, count: 5}]}";
    // The units that end in 1 are dead. A told one times out, and the others' receipts come late.
    Script script =
        new Script(
            fleet,
            400,
            (slot, id) -> {
              boolean lives = !id.endsWith("1");
              int size = id.startsWith("told") ? Receipt.UNMEASURED : lives ? 3 : 25;
              return id.equals("told-1")
                  ? List.of()
                  : List.of(new Receipt(Rig.CELL, slot + 2, id, lives, slot, slot, size));
            });
    try (Rig rig = new Rig()) {
      rig.parallelism = 2;
      rig.start(fleet).send(script.between(0, 150));
      rig.commands(150);
      String savepoint = rig.savepoint();
      rig.parallelism = 3;
      rig.start(script.fleet, savepoint).send(script.between(150, 400));

      script.assertPlayedBy(rig);
      JsonNode airtime = rig.metricsAt(399).get("airtime");
      assertThat(airtime.valueStream().mapToLong(JsonNode::asLong).sum())
          .isCloseTo(4 * 399, within(30L));
      assertThat(airtime.get("missed").asLong()).isBetween(4 * 55L, 8 * 55L);
    }
  }

  @Test
  void rulesCanChangeByTheSourcesTopic() {
    try (Rig rig = new Rig()) {
      rig.start("{policy: whittle, budget: 2, sources: [{id: a}, {id: b}]}");
      rig.send(Topic.SOURCES, "{\"id\": \"a\", \"slot\": 0, \"push\": true}");
      rig.send(Topic.SOURCES, "{\"id\": \"b\", \"slot\": 0, \"size\": 4}");

      assertThat(rig.decide(Tick.of(Rig.CELL, 0, 0).withChanges(2)).polls())
          .containsExactly(new Command.Poll("b", 1, 0.25, 4, 4));
      rig.send(Receipt.of(Rig.CELL, 0, "b", true));
      assertThat(rig.decide(Tick.of(Rig.CELL, 1, 1)).polls()).isEmpty();
      assertThat(rig.decide(Tick.of(Rig.CELL, 2, 0)).polls()).hasSize(1);
    }
  }
}
