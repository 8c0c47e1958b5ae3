package io.freshet.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.freshet.core.text.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** However a file is damaged, reading it gives a playable trace or a one-line error message. */
class DamagedInputTest {
  private static final List<String> SAMPLES =
      List.of(
          "slot,source,delivered\n0,a,1\n2,\"b, c\",0\n1,Müller,true\n14,a,no\n",
          "slot\tsource\tdelivered\n0\ta\t1\n2\tb\t0\n",
          """
          {"slot":0,"source":"a","delivered":true}
          {"slot":5,"source":7,"delivered":0}
          """,
          K7TraceTest.K7,
          """
          Export
          device;time
          a;2026-03-14T12:00:00.5+01:00
          a;2026-03-14 12:01:00
          b;1773489630000
          """,
          """
          id,date,time
          a,03/04/2026,1:00:00 PM
          a,13/04/2026,1:00:30 PM
          b,14 Apr 2026,10:00 UTC
          """,
          "[{\"device\":{\"id\":\"a\"},\"rx\":[{\"time\":1773489600}]},\n"
              + "{\"device\":{\"id\":\"a\"},\"rx\":[{\"time\":1773489700.5}]}]",
          TopicRecordingTraceTest.recording(
              "sources {'id':'c','slot':102}\nticks {'slot':100,'budget':2}\n"
                  + TopicRecordingTraceTest.RUN));

  private static final List<String> SPLINTERS =
      List.of(
          "\"",
          "\n",
          "\r",
          ",",
          ";",
          "\t",
          " ",
          "{",
          "}",
          "[",
          "]",
          ":",
          ".",
          "-",
          "/",
          "\\",
          "\0",
          "\033",
          "\uFEFF",
          "\\ud800",
          "0",
          "9",
          "99999999999999999999",
          "1e999",
          "e-999",
          "NaN",
          "null",
          "😀",
          "[".repeat(5000),
          "a".repeat(5000));

  @Property(tries = 2000, seed = "3")
  void damagedFilesAreReadOrRefused(@ForAll Random random) throws IOException {
    byte[] content =
        SAMPLES
            .get(random.nextInt(SAMPLES.size()))
            .getBytes(random.nextInt(10) == 0 ? StandardCharsets.UTF_16 : UTF_8);
    content = random.nextInt(10) == 0 ? ParsedTrace.gzip(content) : content;
    for (int blows = 1 + random.nextInt(4); blows > 0; blows--) {
      content = damage(content, random);
    }
    readOrRefuse(content);
  }

  @Property(tries = 1000, seed = "5")
  void damagedLogsOfEveryShapeAreReadOrRefused(@ForAll Random random) {
    readOrRefuse(
        damage(
            damage(
                ExampleLogs.TEXTS.get(random.nextInt(ExampleLogs.TEXTS.size())).getBytes(UTF_8),
                random),
            random));
  }

  @Property(tries = 600, seed = "6")
  void damagedParquetIsReadOrRefused(@ForAll Random random) throws IOException {
    byte[] content =
        ExampleLogs.parquet(
            List.of("snappy", "zstd", "gzip", "uncompressed", "nested").get(random.nextInt(5)));
    // Most mutations keep the file's length, since changing it would break every stored offset.
    content[random.nextInt(content.length)] = (byte) random.nextInt(256);
    readOrRefuse(random.nextInt(5) == 0 ? damage(content, random) : content);
  }

  @Property(tries = 400, seed = "7")
  void damagedWorkbooksAndArchivesAreReadOrRefused(@ForAll Random random) throws IOException {
    Map<String, byte[]> parts = new TreeMap<>();
    try (ZipFile book =
        ZipFile.builder().setByteArray(ExampleLogs.workbook(random.nextBoolean())).get()) {
      for (ZipArchiveEntry part : Collections.list(book.getEntries())) {
        parts.put(part.getName(), book.getInputStream(part).readAllBytes());
      }
    }
    // This entry holds the time of writing, which would make the test's input vary between runs.
    parts.remove("docProps/core.xml");
    parts.compute(
        List.copyOf(parts.keySet()).get(random.nextInt(parts.size())),
        (name, part) -> random.nextInt(20) == 0 ? null : damage(part, random));
    byte[] zip =
        ParsedTrace.zip(
            random.nextInt(4) > 0
                ? parts
                : Map.of(
                    "a.csv",
                    ExampleLogs.TEXTS.get(0).getBytes(UTF_8),
                    "b.csv",
                    ExampleLogs.TEXTS.get(1).getBytes(UTF_8)));
    readOrRefuse(random.nextInt(3) == 0 ? damage(zip, random) : zip);
  }

  @Property(tries = 200, seed = "4")
  void noiseIsReadOrRefused(@ForAll byte[] noise) {
    readOrRefuse(noise);
  }

  private static byte[] damage(byte[] content, Random random) {
    int from = random.nextInt(content.length + 1);
    int until =
        random.nextInt(20) == 0
            ? content.length
            : Math.min(content.length, from + random.nextInt(4));
    int copied = random.nextInt(content.length + 1);
    ByteArrayOutputStream damaged = new ByteArrayOutputStream();
    damaged.write(content, 0, from);
    switch (random.nextInt(5)) {
      case 0 -> damaged.write(random.nextInt(256));
      case 1 -> damaged.write(content, copied, Math.min(40, content.length - copied));
      case 2 -> {}
      default ->
          damaged.writeBytes(SPLINTERS.get(random.nextInt(SPLINTERS.size())).getBytes(UTF_8));
    }
    damaged.write(content, until, content.length - until);
    return damaged.toByteArray();
  }

  private static void readOrRefuse(byte[] content) {
    // The time limit only catches a reader that hangs; it does not test speed.
    assertTimeoutPreemptively(
        Duration.ofMinutes(1),
        () -> {
          try {
            ParsedTrace read = ParsedTrace.of(content, TraceSettings.UNSTATED.withSink("5"));
            assertThat(read.trace().slots()).isBetween(1L, Trace.MAX_SLOTS);
            assertThat(read.picture(20)).isNotEmpty();
            assertThat(read.notes())
                .allSatisfy(note -> assertThat(note).doesNotContainPattern("\\p{Cntrl}"));
          } catch (BadInputException refusal) {
            assertThat(refusal.reason()).doesNotContainPattern("\\p{Cntrl}|Exception");
          }
        });
  }
}
