package io.freshet.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.cli.audit.TopicRecorder;
import io.freshet.core.Checkout;
import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.schedule.Shard;
import io.freshet.core.schedule.SlotPlanner;
import io.freshet.core.schedule.SourceEvent;
import io.freshet.flink.Rig;
import io.freshet.flink.Script;
import io.freshet.flink.Servers;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Makes the files that {@link CompatibilityTest} opens: a savepoint part-way through a run, and a
 * recording of the whole run. Run it once for each new format; see docs/development.md.
 */
@ExtendWith(Servers.class)
@EnabledIfSystemProperty(named = "freshet.release", matches = ".+")
class ReleaseFixtures {
  static final Path FOLDER = Checkout.file("job/cli/src/test/resources/releases");

  /** A savepoint holds Kafka offsets by the topic's name. */
  static String prefixOf(Path fixture) {
    return fixture.getParent().getFileName() + "-" + fixture.getFileName();
  }

  static final String OWING_SHARD = "owing-shard.json";

  /** The last slot that the savepoint has decided. */
  static final int SAVED_AT = 150;

  private static final String FLEET =
      """
      policy: %s
      slotLength: 500ms
      budget: 3
      pollTimeout: 4
      metricsEvery: 40
      sources:
        - {id: plain, count: 12}
        - {id: Müller 7, cost: x^1.5 + 2 log(x) + 9*step(9), p: 0.7}
        - {id: shy, size: 2, minInterval: 3s, cost: "min(t, 60)", device: shelly, address: pump}
        - {id: door, push: true}
        - {id: steep, cost: 1.2^x, p: 0.9}
        - {id: table, cost: {table: [0, 1, 30, 90]}}
        - {id: chain, cost: {markov: {q: 0.01, error: tv}}, p: 0.8}
        - {id: cart, cost: {lti: {G: [[1, 1], [0, 1]], noise: [[0.1, 0], [0, 0.1]]}}}
      """;

  /** Each of these policies has state of its own. */
  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "round-robin", "max-weight"})
  void generate(String policy) throws IOException {
    Path fixture = FOLDER.resolve(System.getProperty("freshet.release")).resolve(policy);
    assertThat(fixture).as("released files are never replaced").doesNotExist();
    Files.createDirectories(fixture);
    // Polls are late, lost and missed, so that every part of the state is in use.
    Script script =
        new Script(
            FLEET.formatted(policy),
            300,
            (slot, id) ->
                slot > 120 && slot % 23 == 0
                    ? List.of()
                    : List.of(
                        new Receipt(
                            Rig.CELL,
                            slot + slot % 3,
                            id,
                            !id.endsWith("7") && slot % 5 > 0,
                            slot,
                            slot - slot % 2)));
    try (Rig rig = new Rig(prefixOf(fixture), 1)) {
      rig.parallelism = 2;
      rig.start(script.fleet, null).send(script.between(0, SAVED_AT + 1));
      rig.send(
          SourceChange.put(299, Source.of("later", Cost.AGE, 0.5)),
          SourceChange.remove(299, Rig.CELL, "plain-1"),
          Tick.of(Rig.CELL, 1_000_000_000, 0));
      // Their rejects show that all before them has been read.
      Topic.INPUTS.forEach(topic -> rig.send(topic, "marker"));
      rig.messages(Topic.REJECTS, 3);
      rig.commands(SAVED_AT + 1);
      String savepoint = rig.savepoint();
      Files.copy(
          Path.of(URI.create(savepoint)).resolve("_metadata"), fixture.resolve("savepoint.bin"));

      rig.start(script.fleet, savepoint).send(script.between(SAVED_AT + 1, 300));
      rig.metricsAt(299);
      assertThat(TopicRecorder.record(rig.kafka, fixture.resolve("recording.jsonl.gz")))
          .contains("300 commands");
    }
  }

  /** A shard that is part-way through its metrics, with slots that are too far apart for a page. */
  @Test
  void generateOwedMetrics() throws IOException {
    Path folder = FOLDER.resolve(System.getProperty("freshet.release"));
    assertThat(folder.resolve(OWING_SHARD)).as("released files are never replaced").doesNotExist();
    Shard shard = new Shard(FleetSettings.DEFAULTS);
    SlotPlanner planner = new SlotPlanner(Rig.CELL, FleetSettings.DEFAULTS, 1);
    List<SourceEvent> events = new ArrayList<>();
    FleetReader.read("sources: [{id: m, count: 200, cost: x^2}]")
        .sources()
        .forEach(source -> events.add(new SourceEvent.Put(0, source)));
    for (long slot : new long[] {0, 1L << 40}) {
      planner.startSlot(
          slot == 0 ? Tick.of(Rig.CELL, slot, 0) : Tick.of(Rig.CELL, slot, 0).withMetrics(),
          0,
          EchoedCommand.NOTHING,
          events,
          200,
          PollLoad.NONE,
          batch -> shard.process(batch, top -> {}, report -> {}));
      events.clear();
      events.add(
          new SourceEvent.Received(Receipt.of(Rig.CELL, (1L << 40) - 5, "m-150", true), false));
    }
    shard.continueReport(70, report -> {});
    ObjectNode stored = JsonNodeFactory.instance.objectNode();
    ObjectNode pages = stored.putObject("pages");
    shard.save((number, page) -> pages.put(number.toString(), page));
    shard.finishReport(
        report -> stored.set("metrics", Rig.parse(MessageWriter.write(report.metrics()))));
    Files.writeString(Files.createDirectories(folder).resolve(OWING_SHARD), stored + "\n");
  }
}
