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
 * Writes a log of 1,000 devices that each report every two minutes or so, in one shape. The rows
 * are only roughly in order.
 */
enum SampleLogWriter {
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
  private static final int ROWS_A_SHEET = 1_000_000;
  private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");

  /** In the wide shape a filled cell counts as a row. */
  void write(Path log, long rows) throws IOException {
    switch (this) {
      case CSV ->
          text(
              log,
              "device_id,timestamp,battery\n",
              rows,
              row -> id(row) + "," + time(row) + "," + row % 97);
      case NO_HEADER ->
          text(
              log,
              "",
              rows,
              row ->
                  time(row).toString().replace('T', ' ').replace("Z", " ")
                      + row % DEVICES
                      + " 20.5");
      case SPLIT_DATE ->
          text(
              log,
              "year,month,day,hour,minute,second,station\n",
              rows,
              row -> time(row).toString().replaceAll("\\D", ",") + id(row));
      case WIDE ->
          text(
              log,
              LongStream.range(0, DEVICES)
                  .mapToObj(SampleLogWriter::id)
                  .collect(Collectors.joining(",", "time,", "\n")),
              2 * rows / DEVICES,
              line ->
                  START.plusSeconds(line * SECONDS_BETWEEN_ROWS / 2)
                      + (line % 2 == 0 ? ",20.5," : ",,20.5").repeat(DEVICES / 2));
      case MQTT ->
          text(
              log,
              "",
              rows,
              row -> time(row) + " site/" + id(row) + "/status {\"battery\": " + row % 97 + "}");
      case LINE_PROTOCOL ->
          text(
              log,
              "",
              rows,
              row ->
                  "air,id="
                      + id(row)
                      + " battery="
                      + row % 97
                      + "i "
                      + time(row).getEpochSecond()
                      + "000000000");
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
      for (long first = 0; first < rows; first += ROWS_A_SHEET) {
        Worksheet sheet = book.newWorksheet("from " + first);
        sheet.value(0, 0, "device_id");
        sheet.value(0, 1, "timestamp");
        for (int line = 1; line <= ROWS_A_SHEET && first + line <= rows; line++) {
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
