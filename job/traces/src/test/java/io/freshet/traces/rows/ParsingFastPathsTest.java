package io.freshet.traces.rows;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that the fast paths for long logs give the same results as the general parsers. */
class ParsingFastPathsTest {
  private static final List<String> FORMS =
      List.of("2026-03-29T%sZ", "2026-03-29 %s", "29/03/2026 %s +02:00", "2026-03-29 %s PM");
  private static final List<String> ODD_CLOCKS =
      List.of(
          "24:00:00",
          "23:59:60",
          "25:00:00",
          "7:05:09",
          "07:05",
          "07:05:0x",
          "07:05:09.",
          "07:05:09,5",
          "07:65:09");

  @ParameterizedTest
  @ValueSource(strings = {"UTC", "Europe/Berlin"})
  void aTimeReadsTheSameWhateverCameBeforeIt(String zone) {
    SplittableRandom random = new SplittableRandom(1);
    TimestampOptions settings = new TimestampOptions(null, ZoneId.of(zone), null);
    TimestampParser warm = new TimestampParser(settings, "");
    for (int row = 0; row < 4000; row++) {
      String clock =
          random.nextInt(8) == 0
              ? ODD_CLOCKS.get(random.nextInt(ODD_CLOCKS.size()))
              : "%02d:%02d:%02d%s"
                  .formatted(
                      random.nextInt(24),
                      random.nextInt(60),
                      random.nextInt(60),
                      random.nextBoolean() ? "" : "." + random.nextLong(1L << random.nextInt(44)));
      String text = FORMS.get(row / 50 % FORMS.size()).formatted(clock);

      assertThat(warm.read(text, 1))
          .as(text)
          .isEqualTo(new TimestampParser(settings, "").read(text, 1));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 9000, 30_000})
  void cellsAndLineNumbersAreTheSameBeforeAndAfterTheFirstQuote(int firstQuoted)
      throws IOException {
    StringBuilder text = new StringBuilder();
    List<String> expected = new ArrayList<>();
    for (int row = 0; row < 30_000; row++) {
      String id = row == 5 ? "x".repeat(300_000) : "d" + row;
      text.append(row < firstQuoted ? id : '"' + id + '"').append(", ").append(row);
      text.append(row == 29_999 ? "" : "\n");
      expected.add((row + 1) + " [" + id + ", " + row + "]");
    }
    List<String> read = new ArrayList<>();

    new CsvRowReader(
            new CsvHeader(0, ',', List.of("1", "2"), false), "", new StringReader(text.toString()))
        .read(
            new int[] {0, 1},
            new RowDiagnostics(),
            (line, values) -> read.add(line + " " + Arrays.toString(values)));

    assertThat(read).isEqualTo(expected);
  }
}
