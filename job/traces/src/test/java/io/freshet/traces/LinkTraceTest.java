package io.freshet.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.TimestampOptions;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinkTraceTest {
  private static final String CLEAN =
      "slot,source,delivered\n0,007,1\n2,007,0\n1,Müller,1\n4,007,1\n";
  private static final String PICTURE = "007 00xx0 | Müller x0000";

  @Test
  void aRowHoldsUntilTheNextAndTheTraceLoops() {
    ParsedTrace read = ParsedTrace.of(CLEAN);

    assertThat(read.picture(10)).isEqualTo("007 00xx000xx0 | Müller x0000x0000");
    assertThat(read.notes()).isEmpty();
  }

  static Stream<String> spellings() {
    return Stream.of(
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replaceAll("(\n\\d)", "$1E+00"),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        CLEAN.replace(",1\n", ",Yes\n").replace(",0\n", ",FALSE\n"),
        CLEAN.replace("slot,source,delivered", "# Slot, SOURCE ,Delivered").strip(),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Survey of the \"north\" field, March\n\n" + CLEAN,
        CLEAN + "\uFEFF" + CLEAN,
        """
        rssi\tdelivered\tsource\tslot
        \t1\t007\t4
        -70\t1\tMüller\t1.0
        \t0\t007\t2
        \t1\t007\t0
        """,
        CLEAN
            .substring(22)
            .replaceAll("(.*),(.*),(.*)", "{\"slot\":$1,\"source\":\"$2\",\"delivered\":$3}"),
        "[\n"
            + CLEAN
                .substring(22)
                .replaceAll(
                    "(.*),(.*),(.*)", "{\"slot\": $1,\n\"source\": \"$2\",\n\"delivered\": $3},")
            + "]");
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void readsTheSameHoweverItIsSaved(String text) {
    assertThat(ParsedTrace.of(text).picture()).isEqualTo(PICTURE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32LE", "X-UTF-32BE-BOM", "windows-1252"})
  void readsCommonEncodingsPlainOrPacked(String encoding) throws IOException {
    byte[] content = CLEAN.getBytes(Charset.forName(encoding));

    assertThat(ParsedTrace.of(content, TraceSettings.UNSTATED).picture()).isEqualTo(PICTURE);
    assertThat(ParsedTrace.of(ParsedTrace.gzip(content), TraceSettings.UNSTATED).picture())
        .isEqualTo(PICTURE);
  }

  @Test
  void aGuessedCodePageIsToldAndCanBeOverruled() {
    Charset cyrillic = Charset.forName("windows-1251");
    byte[] content = CLEAN.replace("Müller", "Насос").getBytes(cyrillic);
    TraceSettings stated =
        new TraceSettings(
            null, null, null, null, null, null, null, cyrillic, TimestampOptions.UNSTATED);

    assertThat(ParsedTrace.of(content, TraceSettings.UNSTATED).told())
        .contains("line 4", "--encoding");
    assertThat(ParsedTrace.of(content, stated).picture()).contains("Насос x0000");
  }

  @Test
  void everyRowThatIsLeftOutIsCountedWithItsLine() {
    ParsedTrace read =
        ParsedTrace.of(
            "Title\n" + CLEAN + "\n3,,1\n3\n3,007,maybe\n-3,007,1\n1766000000000,007,0\n");

    assertThat(read.picture()).isEqualTo(PICTURE);
    assertThat(read.told())
        .contains(
            "2 rows skipped for lack of a slot, a source or an outcome (the first on line 8)",
            "1 row skipped for an unreadable outcome (line 10: 'maybe')",
            "1 row skipped for an unreadable slot (line 11: '-3')",
            "1 row skipped for a slot far from all the others (line 12)");
  }

  @Test
  void ofTwoRowsThatDisagreeTheLaterCounts() {
    ParsedTrace read = ParsedTrace.of(CLEAN + "0,007,0\n");

    assertThat(read.picture()).startsWith("007 xxxx0");
    assertThat(read.told()).contains("1 row contradicted");
  }

  @Test
  void slotsNumberedByTheClockStartAtZero() {
    assertThat(ParsedTrace.of(CLEAN.replaceAll("\n(?=\\d)", "\n176600000")).picture())
        .isEqualTo(PICTURE);
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        Arguments.of("", "it is empty"),
        Arguments.of("\177ELF\2\0\0 device time", "it is not text"),
        Arguments.of(
            "sources:\n  - {id: a, cost: x} # time counts\n  - {id: b, p: 1}\n",
            "A fleet file goes with --fleet"),
        Arguments.of("id,time\n1,1773489600\n2,1773489700\n", "no device ever counts"),
        Arguments.of("slot,source,delivered\n", "a header and no rows"),
        Arguments.of("0,a,1\n1,a,0\n", "has the header slot,source,delivered"),
        Arguments.of(
            "slot,source,delivered\n0,a,1\n1,a,0.5\n2,a,0.7\n", "most rows cannot be read"),
        Arguments.of(CLEAN + "5,\"open,1\n6,b,1\n", "line 6: a cell opens a quote"),
        Arguments.of(CLEAN + "1.200,a,1\n", "line 6: '1.200' could be a fraction or thousands"),
        Arguments.of(CLEAN + "5," + "a".repeat(129) + ",1\n", "line 6: the id"),
        Arguments.of("slot,source,delivered\n0,a,1\n1766000000000,a,0\n", "1766000000000 (line 3)"),
        Arguments.of("PK\003\004....", "damaged or cut short"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void whatCannotBeReadIsRefusedWithThePlace(String text, String message) {
    assertThatThrownBy(() -> ParsedTrace.of(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aCutGzipFileIsRefused() throws IOException {
    byte[] packed = ParsedTrace.gzip(CLEAN.getBytes(UTF_8));

    assertThatThrownBy(
            () -> ParsedTrace.of(Arrays.copyOf(packed, packed.length - 12), TraceSettings.UNSTATED))
        .hasMessageContaining("cut short");
  }
}
