package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.cli.Cli;
import io.freshet.core.Checkout;
import java.io.File;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens reports in headless Chromium, works every control, and reads what was drawn. */
class ReportPageTest {
  private static final String WORK_THE_CONTROLS =
      """
      <script>
      for (const box of document.querySelectorAll("input[type=checkbox]")) box.click();
      for (const box of document.querySelectorAll("input[type=checkbox]")) box.click();
      for (const choice of document.querySelectorAll("select")) {
        for (const index of [choice.length - 1, 0]) {
          choice.selectedIndex = index;
          choice.dispatchEvent(new Event("change"));
        }
      }
      document.querySelectorAll("#sources th button").forEach((button) => button.click());
      for (const chart of document.querySelectorAll(".chart:not([hidden])")) {
        echarts.getInstanceByDom(chart).dispatchAction({ type: "showTip", seriesIndex: 0, dataIndex: 0 });
      }
      const linesIn = (id) => document.querySelectorAll(`#${id} svg path[fill=none][stroke-linejoin]`).length;
      const seen = {
        text: document.querySelector("main").innerText,
        lines: Object.fromEntries(["over-time", "by-budget", "teeth"].map((id) => [id, linesIn(id)])),
        elements: document.querySelectorAll("*").length,
        injected: document.querySelectorAll("main script, main img").length,
        fetched: performance.getEntriesByType("resource").length,
        broken: /NaN|undefined|Infinity/.test(document.querySelector("main").innerHTML),
      };
      document.body.textContent = `SEEN ${encodeURIComponent(JSON.stringify(seen))} `;
      </script>
      """;

  @TempDir Path folder;

  @Test
  void theExampleLeadsWithTheFindingAndDrawsEveryChart() throws Exception {
    JsonNode page =
        open(
            "replay",
            Checkout.file("deploy/examples/orchard.csv"),
            "--slots=1500",
            "--policy=round-robin,max-age,whittle");

    assertThat(page.get("text").asText())
        .containsSubsequence(
            "round-robin is best",
            "Cost over time",
            "Cost against budget",
            "Age of one source",
            "Share of cost and polls",
            "Dead and weak links",
            "1 dead and 2 weak",
            "trap");
    assertThat(page.get("lines")).extracting(JsonNode::asInt).containsExactly(3, 3, 3);
  }

  @Test
  void tenThousandSourcesMakeASmallPageInWhichIdsStayText() throws Exception {
    Path fleet =
        Files.writeString(
            folder.resolve("fleet.yaml"),
            """
            sources:
              - {id: meter, count: 9995, cost: 0.001x}
              - {id: "</script><img src=x>", cost: 1000x, p: 0.4}
              - {id: "<!--<script>", cost: 1000x, p: 0.4}
              - {id: "=1+1 {{data}} $1", cost: 1000x}
              - {id: "a/b/#", cost: 1000x}
              - {id: "Müller 7", cost: 1000x}
            """);

    JsonNode page =
        open("simulate", fleet, "--slots=200", "--runs=2", "--policy=whittle,round-robin");

    assertThat(page.get("text").asText())
        .contains(
            "10,000 sources",
            "</script><img src=x>",
            "<!--<script>",
            "=1+1 {{data}} $1",
            "a/b/#",
            "Müller 7");
    assertThat(page.get("elements").asInt()).isLessThan(3000);
    assertThat(Files.size(folder.resolve("report.html"))).isLessThan(2_000_000);
  }

  @Test
  void saturatedCostsAreNamedAndNotDrawn() throws Exception {
    JsonNode page =
        open(
            "replay",
            Checkout.file("deploy/examples/orchard.csv"),
            "--cost=3^x",
            "--slots=1000",
            "--policy=whittle,random");

    assertThat(page.get("text").asText()).contains("> 1.8e308", "Costs past 1.8e308 are not drawn");
    assertThat(page.at("/lines/over-time").asInt()).isEqualTo(2);
  }

  @Test
  void aTelemetryLogShowsItsFloor() throws Exception {
    JsonNode page =
        open(
            "replay",
            Checkout.file("deploy/examples/vans.csv"),
            "--absent-after=30m",
            "--policy=whittle");

    assertThat(page.at("/lines/by-budget").asInt())
        .as("the floor is the zero of avoidable cost")
        .isEqualTo(1);
    assertThat(page.get("text").asText())
        .contains("below the floor of", "Avoidable cost.", "Notes on the input");
  }

  @Test
  void aSimulationShowsTheBoundTheMeasuredErrorsAndAnUnboundedCost() throws Exception {
    Path fleet =
        Files.writeString(
            folder.resolve("fleet.yaml"),
            "sources: [{id: a, cost: 3^x}, {id: cart, count: 2, cost: {lti: {G: 1, noise: 9}}}]");

    JsonNode page = open("simulate", fleet, "--slots=500", "--runs=2", "--policy=optimal,random");

    assertThat(page.get("text").asText())
        .containsSubsequence(
            "against lower bound", "unbounded", "below the lower bound", "Measured error", "cart-2")
        .doesNotContain("> 1.8e308");
    assertThat(page.at("/lines/by-budget").asInt()).isEqualTo(3);
  }

  /**
   * Returns what the page shows. Fails if it logs an error, fetches anything or runs an id as HTML.
   */
  private JsonNode open(Object... command) throws Exception {
    Optional<Path> chromium =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .map(bin -> Path.of(bin, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(chromium.isPresent(), "needs chromium on the PATH");
    Path report = folder.resolve("report.html");
    Cli.run(
            Stream.concat(Stream.of(command), Stream.of("--json", "--summary", "--report", report))
                .toArray())
        .json();
    Path driven =
        Files.writeString(
            folder.resolve("driven.html"), Files.readString(report) + WORK_THE_CONTROLS);

    String dom = render(chromium.get(), driven);

    assertThat(Files.readAllLines(folder.resolve("log")))
        .filteredOn(line -> line.contains(":CONSOLE"))
        .isEmpty();
    Matcher seen = Pattern.compile("SEEN (%\\S+) ").matcher(dom);
    assertThat(seen.find()).as("the scripts ran to their end").isTrue();
    JsonNode page =
        new ObjectMapper().readTree(URLDecoder.decode(seen.group(1), StandardCharsets.UTF_8));
    assertThat(page.get("injected").asInt()).isZero();
    assertThat(page.get("fetched").asInt()).isZero();
    assertThat(page.get("broken").asBoolean()).isFalse();
    return page;
  }

  private String render(Path chromium, Path page) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                chromium.toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--window-size=1280,900",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    Process browser =
        new ProcessBuilder(command)
            .redirectOutput(folder.resolve("dom").toFile())
            .redirectError(folder.resolve("log").toFile())
            .start();
    try {
      assertThat(browser.waitFor(2, TimeUnit.MINUTES)).as("Chromium ends").isTrue();
    } finally {
      browser.destroyForcibly();
    }
    return Files.readString(folder.resolve("dom"));
  }
}
