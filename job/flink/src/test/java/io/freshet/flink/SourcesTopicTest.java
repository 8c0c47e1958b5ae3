package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Sources and cells come and go while the job runs. */
@ExtendWith(Servers.class)
class SourcesTopicTest {
  private static final String FLEET =
      "{policy: whittle, budget: 9, pollTimeout: 1, sources: [{id: a}]}";

  private final Rig rig = new Rig();

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void aSourceIsAddedChangedAndRemoved() {
    rig.start(FLEET).decide(Tick.of(Rig.CELL, 0, 0));
    rig.send(Topic.SOURCES, "{\"id\": \"b\", \"count\": 1, \"cost\": \"10x\", \"slot\": 1}");
    rig.send(Topic.SOURCES, "{\"id\": \"a\", \"cost\": \"100x\", \"slot\": 2}");
    rig.send(Topic.SOURCES, "{\"id\": \"b-1\", \"removed\": true, \"slot\": 3}");

    assertThat(rig.decide(Tick.of(Rig.CELL, 1, 0).withChanges(1)).polls())
        .containsExactly(new Command.Poll("b-1", 1, 10), new Command.Poll("a", 2, 3));
    assertThat(rig.decide(Tick.of(Rig.CELL, 2, 0).withChanges(1)).polls())
        .containsExactly(new Command.Poll("a", 3, 600), new Command.Poll("b-1", 2, 30));
    assertThat(rig.decide(Tick.of(Rig.CELL, 3, 0).withChanges(1).withMetrics()).polls())
        .containsExactly(new Command.Poll("a", 4, 1000));
    assertThat(rig.metricsAt(3).get("totalCost").asDouble())
        .isEqualTo((1 + 2 + 300 + 400) + (10 + 20));
  }

  @Test
  void aCellIsAddedAndRemoved() {
    rig.start(FLEET).send(Topic.SOURCES, "{\"id\": \"a\", \"cell\": \"dock\"}");
    awaitSourcesTopic(1);
    assertThat(rig.decide(Tick.of("dock", 70, 0)).polls())
        .containsExactly(new Command.Poll("a", 1, 1));

    rig.send(Topic.SOURCES, "{\"cell\": \"dock\", \"removed\": true, \"all\": true}");
    awaitSourcesTopic(2);
    rig.send(Tick.of("dock", 71, 0));
    assertThat(rig.messages(Topic.REJECTS, 3).get(2).get("reason").asText())
        .contains("no cell 'dock'");
    assertThat(rig.decide(Tick.of(Rig.CELL, 0, 0)).polls()).hasSize(1);
  }

  @Test
  void aBacklogOfTicksDoesNotOutrunTheChangesAmongThem() {
    rig.parallelism = 3;
    rig.send(LongStream.range(0, 2000).mapToObj(slot -> Tick.of(Rig.CELL, slot, 0)).toList());
    rig.send(SourceChange.put(5, Source.of("b", Cost.AGE, 1)));
    assertThat(rig.start(FLEET).commands(2000).get(1999).polls())
        .extracting(Command.Poll::age)
        .containsExactly(2000L, 1995L);
  }

  @Test
  void aSourceThatCameAndWentIsUnknownAgainWhileAChangeForAFarSlotWaits() {
    // Flink describes the metrics window's state in a checkpoint only after its first use.
    rig.start(FLEET).decide(Tick.of(Rig.CELL, 0, 0).withMetrics());
    rig.metricsAt(0);
    rig.send(SourceChange.put(90_000, Source.of("later", Cost.AGE, 1)));
    rig.decide(Tick.of(Rig.CELL, 1, 0));
    awaitSourcesTopic(1);
    long before = rig.checkpointBytes();

    SourceGroup guests = new SourceGroup(Source.of("guest", Cost.AGE, 1), 5000);
    rig.send(
        new SourceChange(SourceChange.Kind.PUT, 2, guests),
        new SourceChange(SourceChange.Kind.REMOVE, 3, guests));
    assertThat(rig.decide(Tick.of(Rig.CELL, 2, 0).withChanges(1)).polls()).hasSize(9);
    rig.decide(Tick.of(Rig.CELL, 3, 0).withChanges(1));
    rig.decide(Tick.of(Rig.CELL, 1000, 0));
    rig.send(guests.sources().map(guest -> Receipt.of(Rig.CELL, 1000, guest.id(), true)).toList());

    assertThat(rig.messages(Topic.REJECTS, 5001).subList(1, 5001))
        .allMatch(reject -> reject.get("reason").asText().contains("has no source 'guest-"));
    assertThat(rig.checkpointBytes()).isLessThan(before + 500);
    assertThat(rig.decide(Tick.of(Rig.CELL, 90_000, 0)).polls())
        .extracting(Command.Poll::source)
        .containsExactly("a", "later");
  }

  /** Removes a stranger, whose reject shows that the messages before it have been taken in. */
  private void awaitSourcesTopic(int rejects) {
    rig.send(Topic.SOURCES, "{\"id\": \"stranger\", \"removed\": true}");
    rig.messages(Topic.REJECTS, rejects);
  }
}
