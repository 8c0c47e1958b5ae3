package io.freshet.traces;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** The same log in every supported format: three devices take turns, a row every ten seconds. */
final class ExampleLogs {
  static final String PICTURE = "dev0 .120120120.. | dev1 ..120120120. | dev2 ...120120120";

  private static final LocalDateTime START = LocalDateTime.parse("2026-03-16T06:00:00");

  /** Templates of an optional header and a row, with placeholders in angle brackets. */
  static final List<String> TEXTS =
      Stream.of(
              "\ndev<D>,<T>,20.5",
              "\n<T>;dev<D>;20,5",
              "\n<date> <clock>.5 <row> dev<D> 20.5",
              "Export of Müller's\t\t\n\n<epoch>\tdev<D>\t20.5",
              "entity_id,state,last_changed\ndev<D>,on,<T>Z",
              "Zeitpunkt|tag-local-identifier\n<T>|dev<D>",
              "station;Year;Month;Day;Hour;Minute;Second\ndev<D>;2026;3;16;6.0;<minute>;<second>",
              "day,month,year,time,sensor\n16,Mar,26,<clock>,dev<D>",
              "# DML\n"
                  + "air\\ quality,id=dev<D>,room=Mü\\,ller note=\"a b,c=\\\"\",n=<row>i"
                  + " <epoch>000000000",
              "\nair,place=dev<D> temp=20.5 <epoch>",
              "\nrtl/events {\"id\": \"dev<D>\", \"Time\": \"<T>\"}",
              "node,year,doy,Time of day\ndev<D>,2026,75,<clock>",
              "node,year,month,day,timestamp\ndev<D>,2026,3,16,<row>0",
              "\n<T>Z+0000 rtl/events {\"id\": \"dev<D>\", \"note\": \"Müller\"}",
              "\n<epoch>.0\trtl/events\t{\"device\": {\"id\": \"dev<D>\"}}",
              "Time,dev0,dev1,dev2,Remarks\n<T>,<0>,<1>,<2>,checked",
              "\"\";\"dev0\";\"dev1\";\"dev2\"\n\"<date> <clock>\";<0>;<1>;<2>")
          .map(ExampleLogs::text)
          .toList();

  private ExampleLogs() {}

  static String text(String form) {
    int rowFrom = form.lastIndexOf('\n') + 1;
    return form.substring(0, rowFrom).stripLeading()
        + IntStream.range(0, 12)
            .mapToObj(row -> row(form.substring(rowFrom), row) + "\n")
            .collect(Collectors.joining());
  }

  private static String row(String form, int row) {
    LocalDateTime time = START.plusSeconds(10L * row);
    String clock = DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    return form.replace("<T>", "<date>T<clock>")
        .replace("<date>", time.toLocalDate().toString())
        .replace("<clock>", clock)
        .replace("<epoch>", Long.toString(time.toEpochSecond(ZoneOffset.UTC)))
        .replace("<minute>", Integer.toString(time.getMinute()))
        .replace("<second>", Integer.toString(time.getSecond()))
        .replace("<row>", Integer.toString(row))
        .replace("<D>", Integer.toString(row % 3))
        .replace("<" + row % 3 + ">", "1.5")
        .replaceAll("<\\d>", row % 2 == 0 ? "" : "NaN");
  }

  /** The log as a workbook with a title and date cells; optionally with a sheet for each device. */
  static byte[] workbook(boolean sheetEach) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook book = new Workbook(bytes, "test", "1.0")) {
      book.newWorksheet("About").value(0, 0, "Nothing to see");
      List<Worksheet> sheets =
          IntStream.range(0, sheetEach ? 3 : 1)
              .mapToObj(device -> book.newWorksheet("dev" + device))
              .toList();
      for (int row = 0; row < 12; row++) {
        Worksheet sheet = sheets.get(row % sheets.size());
        int line = 3 + row / sheets.size();
        sheet.value(0, 0, "Readings, \"raw\"");
        sheet.value(2, 1, "Time");
        sheet.value(2, 2, sheetEach ? "Remark" : "Device");
        sheet.value(line, 1, START.plusSeconds(10L * row));
        sheet.style(line, 1).format("dd/mm/yyyy hh:mm").set();
        sheet.value(line, 2, sheetEach ? "two\nlines" : "dev" + row % 3);
      }
    }
    return bytes.toByteArray();
  }

  /** Loads one of the Parquet test files, which were written by DuckDB 1.4. */
  static byte[] parquet(String name) throws IOException {
    try (InputStream in = ExampleLogs.class.getResourceAsStream("/parquet/" + name + ".parquet")) {
      return in.readAllBytes();
    }
  }
}
