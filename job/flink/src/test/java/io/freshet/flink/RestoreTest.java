package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checkpoints and savepoints. */
@ExtendWith(Servers.class)
class RestoreTest {
  private static final String FLEET =
      "{budget: 3, pollTimeout: 4, sources: [{id: a, count: 300, cost: 3x}, {id: b, count: 9, cost:"
          + " x^2, p: 0.8}]}";

  private final Rig rig = new Rig();

  /** Late, lost and failed polls, so that every stage has state to lose. */
  private final Script script =
      new Script(
          FLEET,
          600,
          (slot, id) ->
              (slot + id.length()) % 29 == 0
                  ? List.of()
                  : List.of(
                      new Receipt(Rig.CELL, slot + slot % 3, id, !id.endsWith("7"), slot, slot)));

  @AfterEach
  void stop() {
    rig.close();
  }

  @ParameterizedTest
  @CsvSource({"hashmap, 2, hashmap, 2", "rocksdb, 1, rocksdb, 3"})
  void aRestoreFromACheckpointGivesTheSameCommandsAgain(
      String backend, int parallelism, String laterBackend, int laterParallelism) {
    use(backend, parallelism);
    rig.start(FLEET).send(script.between(0, 250));
    rig.commands(250);
    String checkpoint = rig.job.checkpoint().join();
    rig.send(script.between(250, 600));
    script.assertPlayedBy(rig);

    use(laterBackend, laterParallelism);
    rig.start(script.fleet, checkpoint);
    assertThat(rig.commands(950).subList(600, 950)).isEqualTo(script.commands.subList(250, 600));
    List<JsonNode> metrics = rig.messages(Topic.METRICS, 2);
    assertThat(metrics.get(1)).isEqualTo(metrics.get(0));
  }

  @Test
  void aSavepointMovesBetweenBackendsAndParallelismsWithATickStillWaiting() {
    use("rocksdb", 4);
    rig.start(FLEET).send(script.between(0, 300));
    rig.send(script.only(Tick.class));
    rig.commands(301);
    String savepoint = rig.savepoint();

    use("hashmap", 1);
    rig.start(script.fleet, savepoint)
        .send(script.between(300, 600).stream().filter(Receipt.class::isInstance).toList());
    script.assertPlayedBy(rig);
  }

  @Test
  void idleCheckpointsLoseNothing() {
    rig.start(FLEET);
    rig.start(script.fleet, rig.job.checkpoint().join()).send(script.between(0, 100));
    rig.commands(100);
    rig.job.checkpoint().join();
    rig.start(script.fleet, rig.job.checkpoint().join());
    // This one is taken before the restored job has read the cell's state at all.
    rig.start(script.fleet, rig.job.checkpoint().join()).send(script.between(100, 600));
    script.assertPlayedBy(rig);
  }

  @Test
  void onlyWhatChangedInTheFleetFileIsAppliedOnARestore() {
    String before =
        "{policy: whittle, budget: 9, pollTimeout: 1, sources: [{id: kept}, {id: edited}, {id:"
            + " dropped}, {id: retuned}, {id: retired}]}";
    rig.start(before).decide(Tick.of(Rig.CELL, 0, 0));
    rig.send(
        SourceChange.put(1, Source.of("retuned", CostReader.parse("7x"), 1)),
        SourceChange.remove(1, Rig.CELL, "retired"),
        SourceChange.put(1, Source.of("joined", CostReader.parse("2x"), 1)));
    rig.decide(Tick.of(Rig.CELL, 1, 0).withChanges(3));

    rig.start(
        FleetReader.read(before.replace("edited}", "edited, cost: 5x}").replace("dropped", "new")),
        rig.savepoint());
    assertThat(rig.decide(Tick.of(Rig.CELL, 2, 0)).polls())
        .containsExactly(
            new Command.Poll("retuned", 3, 42),
            new Command.Poll("edited", 3, 30),
            new Command.Poll("kept", 3, 6),
            new Command.Poll("joined", 2, 6),
            new Command.Poll("new", 1, 1));
  }

  private void use(String backend, int parallelism) {
    rig.flinkSettings = Map.of("state.backend.type", backend);
    rig.parallelism = parallelism;
  }
}
