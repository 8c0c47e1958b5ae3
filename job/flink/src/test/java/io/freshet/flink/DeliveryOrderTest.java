package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Kafka repeats, delays and reorders across topics. The commands must not show it. */
@ExtendWith(Servers.class)
class DeliveryOrderTest {
  private static final String FLEET =
      "{budget: 2, sources: [{id: a, count: 7, cost: 3x}, {id: b, count: 4, cost: x^2, p: 0.8}]}";

  private final Script script = new Script(FLEET, 600, Script.lossy());

  @Test
  void repeatsChangeNothing() {
    try (Rig rig = new Rig().start(FLEET)) {
      rig.send(script.inputs.stream().flatMap(input -> Stream.of(input, input)).toList());
      script.assertPlayedBy(rig);
      rig.assertAllTaken(Topic.TICKS);
      rig.assertAllTaken(Topic.RECEIPTS);
      // A command for a repeated tick would come before that of the next slot.
      rig.decide(Tick.of(Rig.CELL, 600, 0));
      assertThat(rig.commands(601)).hasSize(601);
    }
  }

  @Test
  void allTicksMayComeBeforeAnyReceipt() {
    try (JobLog log = new JobLog();
        Rig rig = new Rig().start(FLEET)) {
      rig.send(script.only(Tick.class));
      rig.assertAllTaken(Topic.TICKS);
      log.awaitLine("Slot 1 of cell 'default' waits for some of the 2 receipts");
      assertThat(rig.commands(1)).hasSize(1);
      rig.send(script.only(Receipt.class));
      script.assertPlayedBy(rig);
    }
  }

  @Test
  void allReceiptsMayComeBeforeAnyTick() {
    try (Rig rig = new Rig().start(FLEET)) {
      rig.send(script.only(Receipt.class));
      rig.assertAllTaken(Topic.RECEIPTS);
      rig.send(script.only(Tick.class));
      script.assertPlayedBy(rig);
    }
  }

  @Test
  void aMissingReceiptIsWaitedForCountedAndAppliedWhenItComes() {
    try (JobLog log = new JobLog();
        Rig rig = new Rig()) {
      rig.grace = Duration.ofSeconds(1);
      rig.start("{policy: whittle, budget: 2, sources: [{id: a}, {id: b}]}")
          .decide(Tick.of(Rig.CELL, 0, 0));
      rig.send(Receipt.of(Rig.CELL, 0, "a", true), Receipt.of(Rig.CELL, 0, "a", true));
      assertThat(rig.decide(Tick.of(Rig.CELL, 1, 2)).polls())
          .as("b is still in flight")
          .extracting(Command.Poll::source)
          .containsExactly("a");

      rig.send(Receipt.of(Rig.CELL, 0, "b", true), Receipt.of(Rig.CELL, 1, "a", true));
      assertThat(rig.decide(Tick.of(Rig.CELL, 2, 1).withMetrics()).polls())
          .containsExactly(new Command.Poll("b", 2, 3), new Command.Poll("a", 1, 1));
      assertThat(log.lines)
          .containsSubsequence(
              "Slot 1 of cell 'default' waits for some of the 2 receipts that it announced",
              "The grace time ran out: slot 1 of cell 'default' is decided without some of the 2"
                  + " receipts that it announced");
      JsonNode metrics = rig.metricsAt(2);
      assertThat(metrics.get("graceTimeouts").asInt()).isEqualTo(1);
      assertThat(metrics.get("delivered").asInt()).isEqualTo(3);
      assertThat(metrics.get("totalCost").asDouble()).isEqualTo((1 + 1 + 1) + (1 + 1 + 2));
    }
  }

  @ParameterizedTest
  @CsvSource({"6, 2", "1, 4"})
  void silentPartitionsAndIdleReadersStallNothing(int partitions, int parallelism) {
    try (Rig rig = new Rig(partitions)) {
      rig.parallelism = parallelism;
      rig.start(FLEET).send(script.inputs);
      script.assertPlayedBy(rig);
      assertThat(rig.messagesByPartition(Topic.TICKS)).hasSize(partitions).containsOnlyOnce(600L);
    }
  }

  @Test
  void cellsKeepTheirOwnClocksAndBudgets() {
    try (Rig rig = new Rig()) {
      rig.parallelism = 2;
      rig.start(
          "{policy: max-age, sources: [{id: a, count: 3, cell: north}, {id: a, count: 3, cell:"
              + " south}]}");
      rig.decide(Tick.of("north", 0, 0));
      // North now waits for a receipt, while south goes on.
      rig.send(Tick.of("north", 1, 1));
      assertThat(rig.decide(Tick.of("south", 900, 0).withBudget(2)).polls())
          .extracting(Command.Poll::source)
          .containsExactly("a-1", "a-2");
      assertThat(rig.decide(Tick.of("south", 901, 0).withBudget(0)).polls()).isEmpty();
      assertThat(rig.decide(Tick.of("south", 902, 0).withBudget(9)).polls())
          .containsExactly(new Command.Poll("a-3", 3, 3));

      rig.send(Receipt.of("north", 0, "a-1", true));
      assertThat(rig.commands(5).get(4))
          .isEqualTo(new Command("north", 1, List.of(new Command.Poll("a-2", 2, 2))));
    }
  }

  @Test
  void theDebugLogSaysWhomAWinnerBeat() {
    try (JobLog log = new JobLog();
        Rig rig =
            new Rig()
                .start(
                    "{policy: whittle, sources: [{id: a}, {id: b, cost: 5x}, {id: c, cost:"
                        + " 2x}]}")) {
      rig.decide(Tick.of(Rig.CELL, 0, 0));

      log.awaitLine("the highest are ['b' (index 5.000 at age 1), 'c' (index 2.000 at age 1)]");
      log.awaitLine("Slot 0 of cell 'default' polls ['b' (index 5.000 at age 1)]");
    }
  }
}
