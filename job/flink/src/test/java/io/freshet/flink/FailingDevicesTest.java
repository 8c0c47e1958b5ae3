package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.Command;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.traces.playback.StatelessRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Devices and gateways that misbehave, through the real topology with two shards. */
@ExtendWith(Servers.class)
class FailingDevicesTest {
  private final Rig rig = new Rig();

  @BeforeEach
  void shard() {
    rig.parallelism = 2;
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theDeadAreNamedAndProbedWhileTheOthersStayFresh(boolean successesOnly) {
    Script script =
        new Script(
            "{metricsEvery: 1000, sources: [{id: live, count: 80, p: 0.9}, {id: dead, count: 20, p:"
                + " 0.9}]}",
            12_000,
            (slot, id) -> {
              boolean up =
                  id.startsWith("live") || slot < 500 || (id.equals("dead-1") && slot >= 10_000);
              boolean delivered =
                  up && StatelessRandom.uniform(StatelessRandom.key(1, id), slot) < 0.9;
              return delivered || !successesOnly
                  ? List.of(Receipt.of(Rig.CELL, slot, id, delivered))
                  : List.of();
            });
    JsonNode last = play(script);

    assertThat(suspects(rig.metricsAt(9999))).hasSize(20).allMatch(id -> id.startsWith("dead"));
    assertThat(suspects(last)).hasSize(19).doesNotContain("dead-1");
    // Alone, the 80 would each be polled at an age of about 80.
    assertThat(polls(script, 6000, "live").mapToLong(Command.Poll::age).average().orElseThrow())
        .isLessThan(100);
    assertThat(last.get("links")).hasSize(100);
  }

  @Test
  void anAnswerAfterItsTimeoutAndTheNextPollCountsOnce() {
    rig.start("{pollTimeout: 2, sources: [{id: a}]}");
    assertThat(rig.decide(Tick.of(Rig.CELL, 0, 0)).polls()).hasSize(1);
    assertThat(rig.decide(Tick.of(Rig.CELL, 1, 0)).polls()).as("in flight").isEmpty();
    assertThat(rig.decide(Tick.of(Rig.CELL, 2, 0)).polls()).as("timed out").hasSize(1);
    rig.send(new Receipt(Rig.CELL, 2, "a", true, 0, 1));
    assertThat(rig.decide(Tick.of(Rig.CELL, 3, 1)).polls())
        .as("the second poll is still in flight")
        .isEmpty();
    assertThat(rig.decide(Tick.of(Rig.CELL, 4, 0)).polls())
        .extracting(Command.Poll::age)
        .containsExactly(3L);
    rig.send(Receipt.of(Rig.CELL, 4, "a", true), new Receipt(Rig.CELL, 4, "a", true, 2, 2));
    assertThat(rig.decide(Tick.of(Rig.CELL, 5, 2).withMetrics()).polls())
        .as("an older sample makes nobody older")
        .extracting(Command.Poll::age)
        .containsExactly(1L);

    JsonNode metrics = rig.metricsAt(5);
    assertThat(metrics.get("polls").asInt()).isEqualTo(4);
    assertThat(metrics.get("delivered").asInt()).isEqualTo(3);
    assertThat(metrics.get("totalCost").asDouble()).isEqualTo(1 + 2 + 3 + 2 + 3 + 1);
  }

  @Test
  void aDeviceStuckOnOneSampleAgesAndDoesNotTakeTheBudget() {
    Script script =
        new Script(
            "{sources: [{id: live, count: 9}, {id: stuck}]}",
            3000,
            (slot, id) ->
                List.of(
                    new Receipt(Rig.CELL, slot, id, true, slot, id.equals("stuck") ? 0 : slot)));
    assertThat(play(script).get("maxAge").asLong()).isEqualTo(2999);
    assertThat(polls(script, 0, "stuck").count()).isBetween(5L, 200L);
  }

  @Test
  void costsPastTheRangeOfADoubleStillRankAndLeaveTheOthersUsable() {
    rig.start(
        "{policy: whittle, budget: 4, sources: [{id: a, cost: 3^x}, {id: b, cost: 2*3^x}, {id: c,"
            + " cost: 2.9^x}, {id: plain}]}");
    rig.decide(Tick.of(Rig.CELL, 0, 0).withBudget(0));
    Command away = rig.decide(Tick.of(Rig.CELL, 5000, 0));
    assertThat(away.polls())
        .extracting(Command.Poll::source)
        .containsExactly("b", "a", "c", "plain");
    assertThat(rig.messages(Topic.COMMANDS, 2).get(1).at("/polls/0").toString())
        .contains("\"index\":1.7976931348623157E308", "\"saturated\":true");
    JsonNode saturated = rig.metricsAt(5000);
    assertThat(saturated.get("saturated").asBoolean()).isTrue();
    assertThat(saturated.at("/costliest/3/totalCost").asDouble()).isEqualTo(5001.0 * 5002 / 2);

    rig.send(
        away.polls().stream()
            .map(poll -> Receipt.of(Rig.CELL, 5000, poll.source(), true))
            .toList());
    rig.decide(Tick.of(Rig.CELL, 5001, 4).withMetrics());
    assertThat(rig.metricsAt(5001).at("/interval/meanCost").asDouble())
        .isCloseTo(3 + 6 + 2.9 + 1, within(1e-12));
  }

  @Test
  void commandsThatNobodyActedOnMakeNoDeviceLookDead() {
    String fleet = "{budget: 2, sources: [{id: s, count: 30}]}";
    rig.start(fleet).decide(Tick.of(Rig.CELL, 0, 0));
    String savepoint = rig.savepoint();
    List<InputMessage> whileDown = new ArrayList<>();
    for (int slot = 0; slot < 1000; slot++) {
      whileDown.add(Receipt.of(Rig.CELL, slot, "s-" + (1 + slot % 30), true));
      whileDown.add(Tick.of(Rig.CELL, slot + 1, 1).asIgnored());
    }
    rig.send(whileDown);

    assertThat(rig.start(FleetReader.read(fleet), savepoint).commands(1001))
        .allMatch(command -> command.polls().size() == 2);
    JsonNode metrics = rig.metricsAt(999);
    assertThat(suspects(metrics)).isEmpty();
    assertThat(metrics.get("maxAge").asInt()).isEqualTo(30);
    assertThat(metrics.at("/links/0/p").asDouble()).isGreaterThan(0.9);
  }

  private JsonNode play(Script script) {
    rig.publishPast(script).start(script.fleet, null);
    return script.assertPlayedBy(rig);
  }

  private static Stream<Command.Poll> polls(Script script, int fromSlot, String prefix) {
    return script.commands.stream()
        .skip(fromSlot)
        .flatMap(command -> command.polls().stream())
        .filter(poll -> poll.source().startsWith(prefix));
  }

  private static List<String> suspects(JsonNode metrics) {
    return metrics.get("suspectedDead").valueStream().map(JsonNode::asText).toList();
  }
}
