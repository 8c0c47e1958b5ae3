package io.freshet.core.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.Seeds;
import io.freshet.core.cost.CostReader;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.message.JobStart;
import io.freshet.core.text.BadInputException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FleetReaderTest {
  private static final String YAML =
      """
      budget: 3
      sources:
        - {id: 007, cost: 13x, p: 0.9}
        - {id: no, count: 2, cell: 1.10}
        - id: Müller 7
          cost: {table: [0, 5]}
        - {id: null}
      """;

  @Test
  void onlyTheSameIdInTheSameCellIsARepeat() {
    // "Aa" and "BB" have the same hash code.
    String fleet = "sources:\n- {id: Aa}\n- {id: BB}\n- {id: Aa, cell: Aa}\n- {id: Aa, cell: BB}\n";
    assertThat(FleetReader.read(fleet).size()).isEqualTo(4);
    assertThatThrownBy(() -> FleetReader.read(fleet + "- {id: BB}\n"))
        .hasMessageContaining("line 6, source 'BB': the id is repeated (first on line 3)");
  }

  @Test
  void keepsIdsAsTheyAreWritten() {
    Fleet fleet = FleetReader.read(YAML);
    assertThat(fleet.sources())
        .extracting(Source::id)
        .containsExactly("007", "no-1", "no-2", "Müller 7", "null");
    assertThat(fleet.cells()).containsOnlyKeys("default", "1.10");
    assertThat(fleet.settings()).isEqualTo(FleetSettings.DEFAULTS.withBudget(3));
    assertThat(fleet.sources().get(0).cost().at(2)).isEqualTo(26);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryUnicodeEncodingWithOrWithoutAMark(String encoding) {
    for (String text :
        List.of(YAML, "\uFEFF" + YAML, YAML.replace("\n", "\r\n"), YAML.replace("\n", "\r"))) {
      assertThat(FleetReader.read(text.getBytes(Charset.forName(encoding))))
          .isEqualTo(FleetReader.read(YAML));
    }
  }

  @Test
  void namesTheLineOfALegacyCodePage() {
    assertThatThrownBy(() -> FleetReader.read(YAML.getBytes(StandardCharsets.ISO_8859_1)))
        .hasMessageContainingAll("line 5", "UTF-8");
  }

  @Test
  void readsAnchorsAndLooseJson() {
    Fleet plain =
        FleetReader.read(
            "{\"sources\": [{\"id\": \"a\", \"p\": 0.5}, {\"id\": \"b\", \"p\": 0.5}]}");
    assertThat(
            FleetReader.read(
                "x-weak: &weak {p: 0.5}\nsources: [{<<: *weak, id: a}, {id: b, <<: *weak}]"))
        .isEqualTo(plain);
    assertThat(
            FleetReader.read(
"""
{
\t"sources": [
\t\t{"id": "a", "p": "0.5"},
\t\t{id: b, p: .5},
\t],
}\
"""))
        .isEqualTo(plain);
  }

  @Test
  void aStartCarriesAFleetOfAnySizeExactly() {
    List<Source> sources = new ArrayList<>(FleetReader.read(YAML).sources());
    IntStream.range(0, 10_000)
        .forEach(
            i ->
                sources.add(
                    Source.of(
                        "s" + i,
                        CostReader.parse(
                            Math.sqrt(i + 1) + "*x^2" + (i % 2 == 0 ? "" : " + e^x/3")),
                        0.7 + i * 1e-5)));
    JobStart start =
        new JobStart(Fleet.of(FleetSettings.DEFAULTS, sources), MessageTimingLimits.DEFAULTS);
    JobStart.Assembler assembler = new JobStart.Assembler();
    List<JobStart> read = start.toMessages().map(assembler::add).toList();
    assertThat(read).hasSizeGreaterThan(1).last().isEqualTo(start);
  }

  @Property(tries = 2000, seed = "2")
  void damageIsRefusedAndNeverCrashes(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] bytes =
        (YAML
                + "  - {id: t, cost: {lti: {G: [[1, 1], [0, 1]], noise: [[1, 0], [0, 1]]}}}\n"
                + "  - {id: u, cost: 2^x + step(3)/2}")
            .getBytes(UTF_8);
    byte[] marks = "{}[]:,-&*!\"'\\\t\n#%|>?^(0e".getBytes(UTF_8);
    for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
      bytes[random.nextInt(bytes.length)] =
          random.nextInt(4) == 0 ? (byte) random.nextInt() : marks[random.nextInt(marks.length)];
    }
    try {
      assertThat(FleetReader.read(bytes).sources())
          .allMatch(source -> WhittleIndex.of(source.cost(), 3, source.pOrOne()) >= 0);
    } catch (BadInputException refusal) {
      assertThat(refusal.reason()).doesNotContain("\n");
    }
  }
}
