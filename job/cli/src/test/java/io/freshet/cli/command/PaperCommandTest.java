package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.analysis.paper.PaperExperiment;
import io.freshet.cli.Cli;
import io.freshet.core.Checkout;
import io.freshet.program.FleetFile;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class PaperCommandTest {
  /**
   * A separate implementation's optimal and Whittle costs (500 slots, long run) and lower bound.
   */
  private static final String EXACT =
      """
      A1 21.974 21.974 22 22 22
      A2 36.1204 36.3464 36.2506 36.4702 31.7339
      B1 8.488 8.488 8.5 8.5 8.5
      B2 22.9364 23.0064 23.0558 23.1272 18.4141
      C1 5.7019 5.7019 5.7157 5.7157 5.7157
      C2 21.4858 21.5215 21.6044 21.6401 20.4248
      D1 43.992 43.992 44.2 44.2 36.6667
      D2 161.2118 164.6493 162.7107 166.1625 116.0517
      E1 73.064 73.108 73.3333 73.3333 71.2667
      E2 135.2979 136.397 136.1485 137.2317 121.2259
      F1 87.3537 87.9963 87.7177 88.3432 85.8644
      F2 156.8596 159.8186 157.9209 160.8885 138.5798
      """;

  private static final List<String> FIELDS =
      List.of("optimal500", "whittle500", "optimal", "whittle", "lowerBound");

  @Test
  void meetsEveryExactFigureAndCallsBothDivergentExamplesUnbounded() {
    JsonNode paper = Cli.run("paper", "--json").json();

    List<String> rows = EXACT.lines().toList();
    assertThat(paper.get("settings")).hasSameSizeAs(rows);
    for (int row = 0; row < rows.size(); row++) {
      String[] exact = rows.get(row).split(" ", -1);
      JsonNode setting = paper.get("settings").get(row);
      assertThat(setting.get("setting").asText()).isEqualTo(exact[0]);
      for (int i = 0; i < FIELDS.size(); i++) {
        assertThat(setting.get(FIELDS.get(i)).asDouble())
            .as("%s %s", exact[0], FIELDS.get(i))
            .isCloseTo(Double.parseDouble(exact[i + 1]), withinPercentage(0.002));
      }
    }
    assertThat(paper.get("examples").findValuesAsText("unbounded"))
        .containsExactly("true", "false", "true");
    assertThat(paper.get("examples").findValuesAsText("meanCost"))
        .containsExactly("null", "12.0", "null");
  }

  @Test
  void theSettingsAndPrintedFiguresAreThoseOfTheReference() throws IOException {
    JsonNode reference =
        new ObjectMapper().readTree(Checkout.shared("reference/settings.json").toFile());
    for (PaperExperiment setting : PaperExperiment.values()) {
      assertThat(setting.printedOptimal())
          .isEqualTo(reference.at("/" + setting + "/printedOptimal").asDouble());
      assertThat(setting.printedWhittle())
          .isEqualTo(reference.at("/" + setting + "/printedWhittle").asDouble());
      assertThat(setting.fleet().sources())
          .isEqualTo(
              FleetFile.read(Checkout.shared("reference/fleets/" + setting + ".json")).sources());
    }
  }
}
