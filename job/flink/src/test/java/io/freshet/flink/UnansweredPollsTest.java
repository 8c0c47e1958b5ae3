package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Topic;
import io.freshet.traces.playback.StatelessRandom;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever becomes of the polls, any number of shards decides as one scheduler that scans every
 * source. Each command makes the whole way round through Kafka.
 */
@ExtendWith(Servers.class)
class UnansweredPollsTest {
  private static final String FLEET =
      "{budget: 4, pollTimeout: 3, sources: [{id: arm, count: 8, cost: x^2, p: 0.8}, {id: cart,"
          + " count: 50, cost: 3x}, {id: dead, count: 2, cost: x^2, p: 0.9}]}";
  private static final int SLOTS = 500;

  /** What a gateway publishes for a poll. */
  enum Gateway implements Script.Devices {
    LOSES_ONE_RECEIPT_IN_A_HUNDRED,
    PUBLISHES_SUCCESSES_ONLY,
    POLLS_A_STAND_IN_FOR_THE_DEAD;

    @Override
    public List<Receipt> answer(long slot, String id) {
      boolean dead = id.startsWith("dead");
      boolean delivered = !dead && StatelessRandom.uniform(StatelessRandom.key(1, id), slot) < 0.8;
      List<Receipt> honest = List.of(Receipt.of(Rig.CELL, slot, id, delivered));
      return switch (this) {
        case LOSES_ONE_RECEIPT_IN_A_HUNDRED ->
            StatelessRandom.uniform(StatelessRandom.key(2, id), slot) < 0.01 ? List.of() : honest;
        case PUBLISHES_SUCCESSES_ONLY -> delivered ? honest : List.of();
        case POLLS_A_STAND_IN_FOR_THE_DEAD ->
            dead ? List.of(Receipt.of(Rig.CELL, slot, id.replace("dead", "spare"), true)) : honest;
      };
    }
  }

  static Stream<Arguments> gatewaysAndShards() {
    return Stream.of(Gateway.values())
        .flatMap(gateway -> Stream.of(1, 2, 4).map(shards -> Arguments.of(gateway, shards)));
  }

  @ParameterizedTest
  @MethodSource("gatewaysAndShards")
  void theCommandsAreThoseOfAFullScanAndTheDeadAreNamed(Gateway gateway, int shards) {
    // The stand-ins cost nothing, so no command names them and their receipts never repeat one.
    Script script =
        new Script(FLEET.replace("]}", ", {id: spare, count: 2, cost: 0}]}"), SLOTS, gateway);
    try (Rig rig = new Rig()) {
      rig.parallelism = shards;
      rig.start(script.fleet, null).send(script.inputs);
      JsonNode metrics = script.assertPlayedBy(rig);

      assertThat(metrics.get("suspectedDead"))
          .extracting(JsonNode::asText)
          .containsExactly("dead-1", "dead-2");
      assertThat(
              rig.commands(SLOTS).stream()
                  .flatMap(command -> command.polls().stream())
                  .map(Command.Poll::source))
          .filteredOn(id -> id.startsWith("dead"))
          .hasSizeLessThan(4 * SLOTS / 20);
    }
  }

  @Test
  void afterARestoreTheJobLearnsFromTheCommandsThatTheGatewayActedOn() {
    Script script = new Script(FLEET, 200, Gateway.PUBLISHES_SUCCESSES_ONLY);
    try (Rig rig = new Rig()) {
      rig.parallelism = 2;
      rig.start(FLEET).send(script.between(0, 50));
      rig.commands(50);
      String checkpoint = rig.job.checkpoint().join();
      rig.send(script.between(50, 200));
      JsonNode first = script.assertPlayedBy(rig);

      // With twice the budget it now commands polls that nobody made. They must not be misses.
      rig.start(script.fleet.with(script.fleet.settings().withBudget(8)), checkpoint);
      assertThat(rig.commands(350).get(349).polls()).hasSize(8);
      assertThat(rig.messages(Topic.METRICS, 4).get(3).get("links")).isEqualTo(first.get("links"));
    }
  }
}
