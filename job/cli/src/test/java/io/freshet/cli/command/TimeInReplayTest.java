package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Replays a telemetry log with a fleet whose costs and intervals are written as durations. */
class TimeInReplayTest {
  @TempDir Path folder;
  private Path log;
  private Path fleet;

  @BeforeEach
  void write() throws IOException {
    log =
        Files.writeString(
            folder.resolve("log.csv"), "id,time\na,2026-03-04T12:00:00Z\na,2026-03-04T12:00:39Z\n");
    fleet =
        Files.writeString(
            folder.resolve("fleet.yaml"), "slotLength: 2s\nsources: [{id: a, cost: step(20s)}]");
  }

  @Test
  void theFleetSetsTheSlotAndTheFlagWinsWithTheDurationsFollowingIt() {
    JsonNode byFile = Cli.run("replay", log, "--fleet", fleet, "--json").json();
    JsonNode byFlag = Cli.run("replay", log, "--fleet", fleet, "--slot-length=4s", "--json").json();
    assertThat(byFile.get("slots").asInt()).isEqualTo(20);
    assertThat(byFlag.get("slots").asInt()).isEqualTo(10);
    assertThat(byFlag.get("slotSeconds").asInt()).isEqualTo(4);
    assertThat(byFile.at("/policies/0/meanCost").asDouble()).isEqualTo(10 / 20.0);
    assertThat(byFlag.at("/policies/0/meanCost").asDouble()).isEqualTo(5 / 10.0);
  }

  @Test
  void tablesShowAgesAsTimes() {
    assertThat(Cli.run("replay", log, "--fleet", fleet).out()).contains("20 slots of 2s", " 20.0s");
    assertThat(Cli.run("simulate", fleet, "--slots=10").out()).contains(" 2.0s");
  }

  @Test
  void aCostInSecondsNeedsASlotLength() {
    assertThat(Cli.run("replay", log, "--cost=t").err()).contains("add --slot-length");
    assertThat(
            Cli.run("replay", log, "--cost=t", "--slot-length=2s", "--json")
                .json()
                .at("/policies/0/meanCost")
                .asDouble())
        .isCloseTo(19, within(1e-9));
  }
}
