package io.freshet.cli.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.cli.Cli;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.schedule.Shard;
import io.freshet.core.schedule.ShardReport;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release has stored opens whole in this one. */
@ExtendWith(Servers.class)
class CompatibilityTest {
  private static final String ALL = "io.freshet.cli.job.Fixture#all";

  @ParameterizedTest
  @MethodSource(ALL)
  void savedStateGoesOnAsItsReleaseDid(Fixture fixture, @TempDir Path folder) throws IOException {
    Path migrated = folder.resolve("new");
    Cli migration = Cli.run("migrate", fixture.unpackTo(folder.resolve("old")), migrated);
    assertThat(migration.status()).as(migration.err()).isZero();

    assertGoesOn(fixture, migrated);
  }

  @Test
  void format2NeedsNoMigration(@TempDir Path folder) throws IOException {
    Fixture fixture = Fixture.named("format-2/adaptive");

    assertGoesOn(fixture, fixture.unpackTo(folder.resolve("old")));
  }

  @Test
  void aShardGivesTheMetricsThatItOwed() throws IOException {
    JsonNode stored =
        Rig.parse(
            Files.readAllBytes(
                ReleaseFixtures.FOLDER.resolve("format-2").resolve(ReleaseFixtures.OWING_SHARD)));
    Map<Integer, byte[]> pages = new HashMap<>();
    stored
        .get("pages")
        .forEachEntry(
            (number, page) ->
                pages.put(Integer.valueOf(number), Base64.getDecoder().decode(page.asText())));
    List<ShardReport> reports = new ArrayList<>();

    Shard.asSaved(pages).finishReport(reports::add);

    assertThat(reports).hasSize(1);
    assertHolds(
        Rig.parse(MessageWriter.write(reports.get(0).metrics())), stored.get("metrics"), "");
  }

  private static void assertGoesOn(Fixture fixture, Path state) {
    try (Rig rig = fixture.publish(message -> true)) {
      rig.parallelism = 3;
      rig.start(fixture.fleet(), state.toString());
      List<Command> later = fixture.laterCommands();
      // Another rule chooses and estimates in its own way.
      boolean sameRule = fixture.hasTodaysRule();
      assertThat(rig.commands(later.size()))
          .usingRecursiveComparison()
          .withEqualsForType(CompatibilityTest::agree, Double.class)
          .ignoringFields(sameRule ? new String[0] : new String[] {"polls"})
          .isEqualTo(later);
      assertThat(fixture.metrics())
          .<JsonNode>map(metrics -> sameRule ? metrics : ((ObjectNode) metrics).without("links"))
          .filteredOn(metrics -> metrics.get("slot").asLong() > ReleaseFixtures.SAVED_AT)
          .isNotEmpty()
          .allSatisfy(
              recorded -> assertHolds(rig.metricsAt(recorded.get("slot").asLong()), recorded, ""));
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aRecordingStillAuditsAndReplays(Fixture fixture) {
    assertThat(
            Cli.run("replay", fixture.recording(), "--audit", "--json")
                .json()
                .get("commands")
                .asInt())
        .isEqualTo(300);
    assertThat(
            Cli.run("replay", fixture.recording(), "--policy", "max-age", "--json")
                .json()
                .at("/policies/0/polls")
                .asInt())
        .isPositive();
  }

  /** Every recorded value is there again. Later releases may add fields. */
  private static void assertHolds(JsonNode restored, JsonNode recorded, String path) {
    if (recorded.isObject()) {
      recorded.forEachEntry(
          (name, value) -> assertHolds(restored.path(name), value, path + "/" + name));
    } else if (recorded.isArray()) {
      assertThat(restored).as(path).hasSameSizeAs(recorded);
      IntStream.range(0, recorded.size())
          .forEach(i -> assertHolds(restored.get(i), recorded.get(i), path + "/" + i));
    } else if (recorded.isNumber()) {
      assertThat(restored.asDouble(Double.NaN))
          .as(path)
          .isCloseTo(recorded.asDouble(), withinPercentage(1e-9));
    } else {
      assertThat(restored.asText()).as(path).isEqualTo(recorded.asText());
    }
  }

  /** Another JVM may round a power or a logarithm differently. */
  private static boolean agree(Double a, Double b) {
    return a.equals(b) || Math.abs(a - b) <= 1e-12 * a;
  }
}
