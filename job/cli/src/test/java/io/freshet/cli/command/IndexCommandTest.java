package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IndexCommandTest {
  private static final String FLEET =
      "sources: [{id: arm, cost: 13x}, {id: tank, cost: {table: [0, 1, 5]}}, {id: slow, cost:"
          + " log(x)}, {id: steep, cost: 3^x}, {id: twin}, {id: twin, cost: 2x, cell: yard}]";

  @TempDir Path folder;

  private Cli index(String options) throws IOException {
    Path file = Files.writeString(folder.resolve("fleet.yaml"), FLEET);
    return Cli.run(
        Stream.concat(Stream.of("index", file), Stream.of(options.split(" "))).toArray());
  }

  @Test
  void withoutAChargeTheDocumentIsAnArray() throws IOException {
    assertThat(index("--source=arm --ages=1,3 --json").json())
        .hasToString(
            "[{\"age\":1,\"cost\":13.0,\"index\":13.0},{\"age\":3,\"cost\":39.0,\"index\":78.0}]");
    assertThat(index("--source=twin --cell=yard --ages=4 --json").json().at("/0/cost").asDouble())
        .isEqualTo(8);
    assertThat(index("--source=steep --ages=5000 --json").json().at("/0/saturated").asBoolean())
        .isTrue();
  }

  @Test
  void aChargeGivesTheThresholdAndItsCost() throws IOException {
    JsonNode best = index("--source=arm --charge=60 --ages=2,3 --json").json();
    assertThat(best.get("threshold").asInt()).isEqualTo(3);
    assertThat(best.get("cost").asDouble()).isCloseTo((13 + 26 + 39 + 60) / 3.0, within(1e-12));
    assertThat(best.get("ages").findValuesAsText("index")).containsExactly("39.0", "78.0");
    assertThat(index("--source=arm --charge=60").out()).contains("poll from age 3 on", "46.000");
  }

  @Test
  void aBoundedCostIsNotWorthADearPoll() throws IOException {
    JsonNode best = index("--source=tank --charge=9.5 --json").json();
    assertThat(best.get("threshold").isNull()).isTrue();
    assertThat(best.get("cost").asDouble()).isEqualTo(5);
    assertThat(index("--source=tank --charge=9.5").out()).contains("never poll");
    assertThat(index("--source=tank --charge=8.5").out()).contains("poll from age 2 on");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --source=arm --charge=-1 | --charge takes a finite number from 0 up
          --source=arm --charge=NaN | --charge takes a finite number from 0 up
          --source=slow --charge=1e30 | past the greatest age
          --source=arm --ages=0 | --ages takes ages from 1
          --source=leg | has no source 'leg'; its ids include 'arm'
          --source=twin | choose one with --cell
          --json | name a source with --source
          """)
  void refusesBadInput(String options, String complaint) throws IOException {
    Cli run = index(options);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(complaint);
  }
}
