package io.freshet.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests reading traces from folders, archives, workbooks and Parquet files. */
class TraceFileWalkerTest {
  private static final String WIDE = ExampleLogs.text("Time,dev0,dev1,dev2\n<T>,<0>,<1>,<2>");

  @TempDir private Path folder;

  /** Returns a file with one device's rows and no id column. */
  private static byte[] device(int number) {
    return ExampleLogs.text("time,temp,id\n<T>,20,<D>")
        .lines()
        .filter(line -> line.endsWith("id") || line.endsWith("," + number))
        .map(line -> line.substring(0, line.lastIndexOf(',')) + "\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }

  private List<Path> write(Map<String, byte[]> files) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      Files.createDirectories(folder.resolve(file.getKey()).getParent());
      paths.add(Files.write(folder.resolve(file.getKey()), file.getValue()));
    }
    return paths;
  }

  @ParameterizedTest
  @ValueSource(strings = {"logs/dev#.csv", "dev#/data.csv", "dev#"})
  void aFileForEachDeviceReadsAlikeNamedInAFolderAndInAZip(String name) throws IOException {
    Map<String, byte[]> files = new HashMap<>();
    IntStream.range(0, 3)
        .forEach(device -> files.put(name.replace("#", Integer.toString(device)), device(device)));
    List<Path> named = write(files);
    files.putAll(
        Map.of("README.txt", new byte[9], "__MACOSX/x.csv", new byte[9], ".DS_Store", new byte[9]));
    write(files);

    assertThat(
            List.of(
                ParsedTrace.of(named, TraceSettings.UNSTATED),
                ParsedTrace.of(List.of(folder), TraceSettings.UNSTATED),
                ParsedTrace.of(ParsedTrace.zip(files), TraceSettings.UNSTATED),
                ParsedTrace.of(
                    ParsedTrace.zip(Map.of("inner.zip", ParsedTrace.zip(files))),
                    TraceSettings.UNSTATED)))
        .extracting(ParsedTrace::picture)
        .containsOnly(ExampleLogs.PICTURE);
  }

  @Test
  void devicesFoldersAreThoseThatDiffer() throws IOException {
    for (int device = 0; device < 3; device++) {
      write(
          Map.of(
              "all/dev" + device + "/track/1.csv",
              device(device),
              "all/dev" + device + "/track/2.csv",
              device(device)));
    }

    assertThatThrownBy(() -> ParsedTrace.of(List.of(folder), TraceSettings.UNSTATED))
        .hasMessageContaining("--id-field @folder");
    assertThat(ParsedTrace.of(List.of(folder), ParsedTrace.fields("@folder", null)).picture())
        .isEqualTo(ExampleLogs.PICTURE);
  }

  @Test
  void whatIsLeftOutIsToldWithItsFile() throws IOException {
    write(
        Map.of(
            "dev0.csv.gz", ParsedTrace.gzip(device(0)),
            "dev1.csv", device(1),
            "dev2.csv", (new String(device(2), UTF_8) + "soon,20\n").getBytes(UTF_8),
            "places.csv", "name,height\nshed,4\n".getBytes(UTF_8)));

    ParsedTrace read = ParsedTrace.of(List.of(folder), TraceSettings.UNSTATED);

    assertThat(read.picture()).isEqualTo(ExampleLogs.PICTURE);
    assertThat(read.told())
        .contains("places.csv: left out", "line 6 of " + folder.resolve("dev2.csv") + ": 'soon'");
    assertThatThrownBy(
            () ->
                ParsedTrace.of(
                    List.of(folder.resolve("dev1.csv"), folder.resolve("places.csv")),
                    TraceSettings.UNSTATED))
        .hasMessageStartingWith(folder.resolve("places.csv") + ": ");
  }

  @Test
  void piecesOfOneLogAreNotTakenForDevices() throws IOException {
    List<String> lines = WIDE.lines().toList();
    List<Path> months =
        write(
            Map.of(
                "march.csv", String.join("\n", lines.subList(0, 7)).getBytes(UTF_8),
                "april.csv",
                    (lines.get(0) + "\n" + String.join("\n", lines.subList(7, 13)))
                        .getBytes(UTF_8)));

    assertThatThrownBy(() -> ParsedTrace.of(months, TraceSettings.UNSTATED))
        .hasMessageContainingAll("pieces of one log", "--id-field @column");
    assertThat(ParsedTrace.of(months, ParsedTrace.fields("@column", null)).picture())
        .isEqualTo(ExampleLogs.PICTURE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void readsAWorkbookByItsDateCellsAndNotByHowTheyAreShown(boolean sheetEach) throws IOException {
    byte[] book = ExampleLogs.workbook(sheetEach);

    assertThat(ParsedTrace.of(book, TraceSettings.UNSTATED).picture())
        .isEqualTo(ExampleLogs.PICTURE);
    assertThat(
            ParsedTrace.of(ParsedTrace.zip(Map.of("a.xlsx", book)), TraceSettings.UNSTATED).told())
        .contains("About: left out", "the header is on line 3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"snappy", "zstd", "gzip", "lz4_raw", "uncompressed"})
  void readsParquet(String codec) throws IOException {
    assertThat(ParsedTrace.of(ExampleLogs.parquet(codec), TraceSettings.UNSTATED).picture())
        .isEqualTo(ExampleLogs.PICTURE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"date,time", "seen", "ns"})
  void readsParquetsKindsOfTimeAndItsStructs(String time) throws IOException {
    assertThat(
            ParsedTrace.of(ExampleLogs.parquet("nested"), ParsedTrace.fields(null, time)).picture())
        .isEqualTo(
            ExampleLogs.PICTURE.replace("dev0", "7").replace("dev1", "8").replace("dev2", "9"));
  }

  @Test
  void aCodecThatIsLackingIsNamed() {
    assertThatThrownBy(() -> ParsedTrace.of(ExampleLogs.parquet("brotli"), TraceSettings.UNSTATED))
        .hasMessageContainingAll("BROTLI", "snappy");
  }

  @Test
  void aZipThatUnderstatesItsSizeIsRefused() throws IOException {
    byte[] zip = ParsedTrace.zip(Map.of("a.csv", WIDE.repeat(1000).getBytes(UTF_8)));
    int directory = new String(zip, StandardCharsets.ISO_8859_1).lastIndexOf("PK\001\002");
    ByteBuffer.wrap(zip).order(ByteOrder.LITTLE_ENDIAN).putInt(directory + 24, 1000);

    assertThatThrownBy(() -> ParsedTrace.of(zip, TraceSettings.UNSTATED))
        .hasMessageContaining("damaged");
  }
}
