package io.freshet.bench.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import blue.strategic.parquet.ParquetWriter;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.parquet.schema.MessageTypeParser;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/**
 * The file formats of the replay benchmark. Each writes a synthetic log of 1,000 devices that
 * report about every two minutes, with the rows only roughly in time order.
 */
enum SyntheticLogFormat {
  CSV,
  NO_HEADER,
  SPLIT_DATE,
  WIDE,
  MQTT,
  LINE_PROTOCOL,
  FOLDER,
  ZIP,
  XLSX,
  PARQUET;

  static final int DEVICES = 1000;
  private static final int SECONDS_BETWEEN_ROWS = 120;
  private static final int ROWS_PER_SHEET = 1_000_000;
  private static final String SPLIT_DATE_HEADER = "year,month,day,hour,minute,second,station\n";
  private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");

  /** Writes a log with this many reports. In the wide format each filled cell is one report. */
  void write(Path log, long rows) throws IOException {
    switch (this) {
      case CSV -> text(log, "device_id,timestamp,battery\n", rows, SyntheticLogFormat::csvRow);
      case NO_HEADER -> text(log, "", rows, SyntheticLogFormat::spaceSeparatedRow);
      case SPLIT_DATE ->
          text(
              log,
              SPLIT_DATE_HEADER,
              rows,
              row -> time(row).toString().replaceAll("\\D", ",") + id(row));
      case WIDE -> wide(log, rows);
      case MQTT -> text(log, "", rows, SyntheticLogFormat::mqttRow);
      case LINE_PROTOCOL -> text(log, "", rows, SyntheticLogFormat::lineProtocolRow);
      case FOLDER -> {
        Files.createDirectory(log);
        for (int device = 0; device < DEVICES; device++) {
          Files.writeString(log.resolve(id(device) + ".csv"), fileOf(device, rows));
        }
      }
      case ZIP -> zip(log, rows);
      case XLSX -> workbook(log, rows);
      case PARQUET -> parquet(log, rows);
    }
  }

  private static String csvRow(long row) {
    return id(row) + "," + time(row) + "," + row % 97;
  }

  private static String spaceSeparatedRow(long row) {
    return time(row).toString().replace('T', ' ').replace("Z", " ") + row % DEVICES + " 20.5";
  }

  private static String mqttRow(long row) {
    return time(row) + " site/" + id(row) + "/status {\"battery\": " + row % 97 + "}";
  }

  private static String lineProtocolRow(long row) {
    long nanos = time(row).getEpochSecond() * 1_000_000_000;
    return "air,id=" + id(row) + " battery=" + row % 97 + "i " + nanos;
  }

  private static void wide(Path log, long rows) throws IOException {
    List<String> ids = LongStream.range(0, DEVICES).mapToObj(SyntheticLogFormat::id).toList();
    LongFunction<String> line =
        n ->
            START.plusSeconds(n * SECONDS_BETWEEN_ROWS / 2)
                + (n % 2 == 0 ? ",20.5," : ",,20.5").repeat(DEVICES / 2);
    text(log, "time," + String.join(",", ids) + "\n", 2 * rows / DEVICES, line);
  }

  private static String id(long row) {
    return "meter-" + row % DEVICES;
  }

  private static Instant time(long row) {
    return START.plusSeconds(
        row / DEVICES * SECONDS_BETWEEN_ROWS
            + new SplittableRandom(row).nextInt(2 * SECONDS_BETWEEN_ROWS));
  }

  private static void text(Path log, String header, long lines, LongFunction<String> line)
      throws IOException {
    try (BufferedWriter out = Files.newBufferedWriter(log)) {
      out.write(header);
      for (long number = 0; number < lines; number++) {
        out.append(line.apply(number)).append('\n');
      }
    }
  }

  private static String fileOf(int device, long rows) {
    return LongStream.iterate(device, row -> row < rows, row -> row + DEVICES)
        .mapToObj(row -> time(row) + "," + row % 97 + "\n")
        .collect(Collectors.joining("", "time,battery\n", ""));
  }

  private static void zip(Path log, long rows) throws IOException {
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(log)))) {
      for (int device = 0; device < DEVICES; device++) {
        out.putNextEntry(new ZipEntry(id(device) + ".csv"));
        out.write(fileOf(device, rows).getBytes(UTF_8));
      }
    }
  }

  private static void workbook(Path log, long rows) throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(log));
        Workbook book = new Workbook(out, "Freshet", "1.0")) {
      for (long first = 0; first < rows; first += ROWS_PER_SHEET) {
        Worksheet sheet = book.newWorksheet("from " + first);
        sheet.value(0, 0, "device_id");
        sheet.value(0, 1, "timestamp");
        for (int line = 1; line <= ROWS_PER_SHEET && first + line <= rows; line++) {
          sheet.value(line, 0, id(first + line - 1));
          sheet.value(line, 1, LocalDateTime.ofInstant(time(first + line - 1), ZoneOffset.UTC));
          sheet.style(line, 1).format("yyyy-mm-dd hh:mm:ss").set();
          if (line % 10_000 == 0) {
            sheet.flush();
          }
        }
        sheet.finish();
      }
    }
  }

  private static void parquet(Path log, long rows) throws IOException {
    try (ParquetWriter<Long> out =
        ParquetWriter.writeFile(
            MessageTypeParser.parseMessageType(
                "message log { required binary device_id (STRING); required int64 timestamp"
                    + " (TIMESTAMP(MILLIS,true)); }"),
            log.toFile(),
            (row, values) -> {
              values.write("device_id", id(row));
              values.write("timestamp", time(row).toEpochMilli());
            })) {
      for (long row = 0; row < rows; row++) {
        out.write(row);
      }
    }
  }
}
