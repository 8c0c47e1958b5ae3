package io.freshet.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.cli.Cli;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that {@code replay} reads the kinds of log file that users typically have. */
class ReplayFileFormatsTest {
  private static final Pattern ADVICE =
      Pattern.compile("within 10% of the floor with budget (\\d+)");

  @TempDir private Path folder;

  private static Path input(String name) throws URISyntaxException {
    return Path.of(ReplayFileFormatsTest.class.getResource("/inputs/" + name).toURI());
  }

  private static Cli replay(Path file, String options) {
    return Cli.run(
        Stream.concat(
                Stream.of("replay", file),
                Stream.of(options.split(" ", -1)).filter(option -> !option.isEmpty()))
            .toArray());
  }

  private static JsonNode figures(Path file, String options) {
    return replay(file, options + " --json --policy adaptive").json();
  }

  /** Extracts the options that a run's message advises the user to pass. */
  private static String cure(Cli run) {
    Matcher options =
        Pattern.compile("(?i)run it again with (.*?)(, or with|$)", Pattern.MULTILINE)
            .matcher(run.err());
    assertThat(options.find()).as(run.err()).isTrue();
    return options.group(1);
  }

  @ParameterizedTest
  @CsvSource({
    "rare-nested-id.jsonl, 3",
    "no-header.csv, 3",
    "no-header-spaces.txt, 3",
    "wide.csv, 3",
    "entity-history.csv, 2",
    "animal-tags.csv, 2",
    "mqtt.log, 2",
    "points.line, 2",
    "one-file-each, 2",
    "split-date.csv, 2"
  })
  void findsTheSourcesWithNoOption(String file, int sources) throws URISyntaxException {
    assertThat(figures(input(file), "").at("/policies/0/sources")).hasSize(sources);
  }

  @Test
  void absencesAreSaidFirstAndNoBudgetIsAdvisedOnThem() throws Exception {
    Path parked = input("parked.csv");
    Path page = folder.resolve("report.html");
    Cli first = replay(parked, "--budget 1,4 --report " + page);

    assertThat(first.out().lines().skip(2).findFirst().orElseThrow())
        .startsWith("Absences decide this result");
    assertThat(List.of(first.out(), Files.readString(page), replay(parked, "").out()))
        .allSatisfy(
            text ->
                assertThat(text)
                    .contains("--absent-after 2m")
                    .doesNotContain("within 10%", "does better than"));
    for (String options : List.of(cure(first), "--absent-after 5m", "--absent-after auto")) {
      JsonNode figures = replay(parked, options + " --json").json();
      assertThat(figures.at("/floor/meanCost").asDouble()).isCloseTo(0.1209, within(5e-5));
      assertThat(
              figures
                  .path("policies")
                  .valueStream()
                  .mapToDouble(policy -> policy.path("meanCost").asDouble())
                  .min()
                  .orElseThrow())
          .isCloseTo(0.3590, within(5e-5));
    }
    assertThat(replay(parked, cure(first)).out()).contains("within 10% of the floor with budget 6");
  }

  @Test
  void aFewSlowDevicesDoNotHideTheAbsencesOfTheQuick() throws Exception {
    String slow =
        IntStream.range(0, 20)
            .mapToObj(
                row ->
                    Instant.parse("2026-03-16T06:00:00Z").plusSeconds(row / 2 * 1200L)
                        + ",mast-"
                        + row % 2
                        + "\n")
            .collect(Collectors.joining());
    Path log =
        Files.writeString(folder.resolve("log.csv"), Files.readString(input("parked.csv")) + slow);

    assertThat(cure(replay(log, "--policy adaptive"))).isEqualTo("--absent-after 1h");
    assertThat(replay(log, "--policy adaptive --absent-after 1h").out())
        .contains("within 10%", "mast-0");
  }

  @Test
  void soIsAnAssumedSlotLengthAndBeforeTheRun() throws Exception {
    Path hourly = input("hourly.csv");
    Cli first = replay(hourly, "");

    assertThat(first.err()).contains("The slot length decides this result");
    assertThat(first.out()).doesNotContain("within 10%");
    assertThat(cure(first)).isEqualTo("--slot-length 1h");
    for (String options : List.of(cure(first), "--slot-length auto")) {
      assertThat(figures(hourly, options).path("slots").asInt()).isEqualTo(4);
      assertThat(figures(hourly, options).at("/floor/meanCost").asDouble()).isEqualTo(3.75);
    }
    assertThat(replay(hourly, "--slot-length 10s").out()).contains("within 10%");
  }

  @Test
  void aFleetsDurationsFollowAnAutomaticSlotLength() throws Exception {
    Path fleet = Files.writeString(folder.resolve("fleet.yaml"), "sources: [{id: s0, cost: t}]");

    assertThat(
            figures(input("hourly.csv"), "--slot-length auto --fleet " + fleet)
                .at("/floor/meanCost")
                .asDouble())
        .isEqualTo(3600 * 0.75);
  }

  @Test
  void theBudgetThatIsFoundIsTheLeastOfAllThatAreRun() throws IOException {
    Random random = new Random(1);
    Path log =
        Files.writeString(
            folder.resolve("log.csv"),
            IntStream.range(0, 40 * 60)
                .mapToObj(
                    row ->
                        "d"
                            + row % 40
                            + ","
                            + (1773640800 + row / 40 * 60 + random.nextInt(30))
                            + "\n")
                .collect(Collectors.joining("", "id,time\n", "")));
    String all =
        IntStream.rangeClosed(1, 40).mapToObj(Integer::toString).collect(Collectors.joining(","));

    List<String> budgets =
        Stream.of("", "--budget " + all)
            .flatMap(options -> ADVICE.matcher(replay(log, options).out()).results())
            .map(found -> found.group(1))
            .toList();

    assertThat(budgets)
        .hasSize(2)
        .containsOnly(budgets.get(1))
        .doesNotContain("1", "2", "4", "8", "16", "32", "40");
    assertThat(replay(log, "--delay 5").out())
        .contains("None of those compared comes within 10% of the floor, even with budget 40");
  }

  @Test
  void theIdIsNotTakenFromAFewRows() throws URISyntaxException {
    assertThat(figures(input("rare-nested-id.jsonl"), "").at("/floor/meanCost").asDouble())
        .isCloseTo(5.4, within(1e-9));
  }

  @Test
  void anIdThatDevicesShareIsNoted() throws URISyntaxException {
    Path log = input("shared-id.jsonl");

    assertThat(cure(replay(log, ""))).isEqualTo("--id-field model,id,channel");
    assertThat(
            figures(log, "--id-field model,id,channel")
                .at("/policies/0/sources")
                .findValuesAsText("id"))
        .containsExactly("Rain/1/1", "Thermo/1/1", "Thermo/1/2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--time-field hour", "--time-field year,month,day,hour"})
  void aSplitDateSpans42Hours(String options) throws URISyntaxException {
    assertThat(
            figures(input("split-date.csv"), options + " --slot-length 1h").path("slots").asInt())
        .isEqualTo(43);
  }

  @Test
  void aListOfDevicesIsAFleetAndACostWithACommaNeedsQuotes() throws Exception {
    Path unquoted =
        Files.writeString(folder.resolve("fleet.yaml"), "sources: [{id: a, cost: max(0,x-10)}]");

    assertThat(
            Cli.run("simulate", input("devices.csv"), "--slots=10", "--policy=whittle", "--json")
                .json()
                .at("/policies/0/sources"))
        .hasSize(2);
    assertThat(Cli.run("simulate", unquoted).err()).contains("put the cost in quotes");
  }

  @ParameterizedTest
  @ValueSource(strings = {"id,time\na,", "id,time\n\"", ""})
  void aLineOf40MegabytesIsTooLong(String start) throws IOException {
    Cli run =
        replay(
            Files.writeString(folder.resolve("long.csv"), start + "x".repeat(40_000_000) + "\n"),
            "");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("is too long").doesNotContain("quote");
  }

  @Test
  void whatUnpacksPastTheLimitIsRefusedInASmallHeap() throws Exception {
    byte[] rows = "a,1773640800\n".repeat(100_000).getBytes(UTF_8);
    List<Path> files =
        List.of(
            folder.resolve("a.gz"),
            folder.resolve("a.zip"),
            folder.resolve("a.xlsx"),
            input("alike.parquet"));
    try (OutputStream gzip = new GZIPOutputStream(Files.newOutputStream(files.get(0)));
        ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(files.get(1)));
        ZipOutputStream book = new ZipOutputStream(Files.newOutputStream(files.get(2)))) {
      zip.putNextEntry(new ZipEntry("a.csv"));
      book.putNextEntry(new ZipEntry("[Content_Types].xml"));
      book.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      for (OutputStream out : List.of(gzip, zip, book)) {
        out.write("id,time\n".getBytes(UTF_8));
        for (int part = 0; part < 100; part++) {
          out.write(rows);
        }
      }
    }

    for (Path file : files) {
      Path err = folder.resolve("err");
      assertThat(Cli.start("48m", folder, err, "replay", file.toString()).waitFor())
          .as("%s", file)
          .isEqualTo(2);
      assertThat(err).content().contains("unpacks past the limit of 16 MiB plus 300 times");
    }
  }
}
