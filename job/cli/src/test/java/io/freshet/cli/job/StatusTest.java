package io.freshet.cli.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.cli.Cli;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import io.freshet.kafka.TopicSetup;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** {@code status} on the topics of the real job. */
@ExtendWith(Servers.class)
class StatusTest {
  private static final String FLEET =
      "{slotLength: 500ms, pollTimeout: 2, metricsEvery: 100, sources: [{id: good, count: 2}, {id:"
          + " \"dead\\e[2J\"}, {id: door, push: true}, {id: cart, cell: yard}]}";

  @Test
  void namesTheDeadAndTheRejectsAndFindsAStoppedCellFarBack() {
    try (Rig rig = new Rig().start(FLEET)) {
      Cli unstarted = status(rig);
      assertThat(unstarted.status()).isEqualTo(1);
      assertThat(unstarted.out())
          .containsPattern("yard +stopped +- +none found")
          .contains("gateway runs");

      rig.decide(Tick.of("yard", 7, 0));
      int receipts = 0;
      for (int slot = 0; slot < 400; slot++) {
        String polled = rig.decide(Tick.of(Rig.CELL, slot, receipts)).polls().get(0).source();
        rig.send(
            Receipt.of(Rig.CELL, slot, polled, polled.startsWith("good")),
            Receipt.of(Rig.CELL, slot, "door", true));
        receipts = 2;
      }
      rig.send(Receipt.of(Rig.CELL, 399, "stranger", true));
      JsonNode recent = rig.metricsAt(399).get("interval");
      rig.messages(Topic.REJECTS, 1);

      Cli running = status(rig, "--stopped-after=1h");
      assertThat(running.status()).as(running.err()).isZero();
      long share =
          Math.round(
              100 * (recent.get("delivered").asDouble() - 100) / recent.get("polls").asInt());
      assertThat(share).isBetween(50L, 99L);
      assertThat(running.out())
          .containsPattern("default +running +399 .* ago +4 .* 3m 20s +" + share + "% +1\n")
          .containsPattern("yard +running +7 ")
          .contains(
              "suspected dead:   dead\\u001b[2J",
              "stalest living:   good-",
              "the job's slotLength is 500ms",
              "(age 3m 20s)",
              "1 reject in the last hour",
              "has no source 'stranger'")
          .doesNotContain("\u001b");
      assertThat(running.out().lines()).hasSizeLessThan(24);

      AtomicInteger slot = new AtomicInteger(400);
      Cli stopped =
          await()
              .atMost(Rig.TIMEOUT)
              .until(
                  () -> {
                    rig.decide(Tick.of(Rig.CELL, slot.getAndIncrement(), 0).asIgnored());
                    return status(rig);
                  },
                  cli -> cli.status() == 1);
      assertThat(stopped.out().lines().toList().get(1)).containsPattern("yard +stopped +7 ");
      assertThat(stopped.out()).contains("No tick for");
      assertThat(status(rig, "--cell=default", "--stopped-after=1h", "--json").json().get("cells"))
          .singleElement()
          .satisfies(cell -> assertThat(cell.get("slot").asInt()).isEqualTo(slot.get() - 1));

      rig.send(SourceChange.removeCell(SourceChange.NEXT, "yard"));
      assertThat(status(rig).out()).doesNotContain("yard");
    }
  }

  @Test
  void blamesTheJobWhenTicksComeAndCommandsDoNot() {
    try (Rig rig = new Rig()) {
      TopicSetup.ensure(
          rig.kafka,
          new JobStart(FleetReader.read("sources: [{id: a}]"), MessageTimingLimits.DEFAULTS));
      rig.send(Tick.of(Rig.CELL, 0, 0));
      Cli status = status(rig, "--stopped-after=1h");
      assertThat(status.status()).isEqualTo(1);
      assertThat(status.out()).contains("Ticks come, but no commands");
    }
  }

  @Test
  void saysSoWhenThePrefixIsWrong() {
    Cli status = Cli.run("status", "--kafka", Servers.broker.address(), "--prefix=none");
    assertThat(status.status()).isEqualTo(1);
    assertThat(status.err()).contains("shows no topics none.commands", "--prefix");
  }

  private static Cli status(Rig rig, String... options) {
    return Cli.run(
        Stream.concat(
                Stream.of("status", "--kafka", rig.kafka.servers(), "--prefix", rig.kafka.prefix()),
                Stream.of(options))
            .toArray());
  }
}
