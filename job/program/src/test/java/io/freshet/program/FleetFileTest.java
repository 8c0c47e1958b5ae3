package io.freshet.program;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A fleet as a list of devices, and the short spellings. */
// The line ends differ on purpose, which text blocks would hide.
@SuppressWarnings("StringConcatToTextBlock")
class FleetFileTest {
  private static final Fleet FLEET =
      FleetReader.read(
          "sources: [{id: Müller, cost: 'max(0, x - 10)', p: 0.57, minInterval: 3}, {id: '007',"
              + " cost: {table: [1, 2]}}]");
  private static final String CSV =
      "id,cost,p,minInterval\nMüller,\"max(0, x - 10)\",0.57,3\n007,\"{table: [1, 2]}\"\n";

  @TempDir private Path folder;

  private Fleet read(byte[] content) throws IOException {
    return FleetFile.read(Files.write(folder.resolve("devices"), content));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CSV,
        "sep=;\r\n"
            + "ID;Cost;P;Min Interval;Location;\r\n"
            + "Müller;max(0, x - 10);0,57;3;new;\r\n"
            + ";;;;;\r\n"
            + "007;{table: [1, 2]};;;;\r\n",
        "Our devices\r\r"
            + "p\tid\tmin_interval\tcost\r"
            + "57 %\t Müller\t3\tmax(0, x - 10)\r"
            + "\t007\t\t{table: [1, 2]}",
        "sources: [{id: Müller, cost: 'max(0, x - 10)', p: 57%, minInterval: 3}, {id: '007', cost:"
            + " {table: [1, 2]}}]"
      })
  void readsAlikeHoweverItIsSaved(String text) throws IOException {
    for (String encoding :
        text.startsWith("sources")
            ? List.of("UTF-8")
            : List.of("UTF-8", "UTF-16", "UTF-32", "windows-1252")) {
      assertThat(read(text.getBytes(Charset.forName(encoding)))).as(encoding).isEqualTo(FLEET);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sources: [id, 007, null]",
        "sources:\n- id\n- 007\n- {id: null}",
        "\uFEFFID\nid\n007\nnull\n"
      })
  void idsAloneWillDo(String text) throws IOException {
    assertThat(read(text.getBytes(UTF_8)).sources())
        .extracting(Source::id)
        .containsExactly("id", "007", "null");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "id,cots|a,x#line 1: unknown column 'cots'#'cost'",
        "id,cost,p|a,x|b,max(0,x-10)#line 3#in quotes",
        "id,cost||a,x|a,x#line 4, source 'a'#first on line 3",
        "id,p|a,120%#line 2, source 'a'#at most 1",
        "id,cost|a,\"x#line 2#a quote",
        "sources: [id:a]#line 1#a space after the colon"
      })
  void aFaultIsToldWithItsLine(String lines, String place, String cure) {
    assertThatThrownBy(() -> read(lines.replace('|', '\n').getBytes(UTF_8)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(place, cure);
  }

  @Test
  void aDamagedListIsReadOrRefused() throws IOException {
    Random random = new Random(1);
    for (int tries = 0; tries < 1000; tries++) {
      byte[] content = CSV.getBytes(UTF_8);
      for (int blows = 0; blows < 3; blows++) {
        content[random.nextInt(content.length)] =
            (byte)
                (random.nextBoolean() ? random.nextInt(256) : "\",;\n{%".charAt(random.nextInt(6)));
      }
      try {
        assertThat(read(content).size()).isBetween(0, 5);
      } catch (BadInputException refusal) {
        assertThat(refusal.reason()).doesNotContainPattern("\\p{Cntrl}|Exception");
      }
    }
  }
}
