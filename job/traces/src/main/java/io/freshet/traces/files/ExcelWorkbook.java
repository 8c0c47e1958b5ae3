package io.freshet.traces.files;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.ValueParser;
import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Reads an .xlsx file, presenting each sheet as CSV text so that the CSV code can parse it. */
final class ExcelWorkbook implements Closeable {
  private static final int MAX_ROWS = 1 << 20;
  private static final int MAX_COLUMNS = 1 << 14;
  private static final long MILLIS_PER_DAY = 86_400_000;
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].|(?i:general)");
  private static final Pattern DATE_PARTS = Pattern.compile("(?i)[ydhs]|m{3}");

  private final ReadableWorkbook book;
  private final Map<String, Boolean> showsDate = new HashMap<>();

  ExcelWorkbook(Path file) {
    book = fromLibrary(() -> new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true)));
  }

  /** Returns the names of the visible sheets. */
  List<String> sheets() {
    List<String> names =
        fromLibrary(
            () ->
                book.getSheets()
                    .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                    .map(sheet -> requireNonNull(sheet.getName()))
                    .toList());
    if (names.isEmpty()) {
      throw new NotATraceException("the workbook shows no sheet");
    }
    return names;
  }

  /** Streams a sheet as CSV. Line numbers equal row numbers, so messages point to the right row. */
  Reader asCsv(String sheet) {
    Stream<Row> stream = fromLibrary(() -> book.findSheet(sheet).orElseThrow().openStream());
    Iterator<Row> rows = stream.iterator();
    return new Reader() {
      private final StringBuilder text = new StringBuilder();
      private int taken;
      private int lines;

      @Override
      public int read(char[] into, int offset, int length) {
        if (taken == text.length()) {
          text.setLength(0);
          taken = 0;
          if (!fromLibrary(this::addRow)) {
            return -1;
          }
        }
        int count = Math.min(length, text.length() - taken);
        text.getChars(taken, taken + count, into, offset);
        taken += count;
        return count;
      }

      private boolean addRow() {
        if (!rows.hasNext()) {
          return false;
        }
        Row row = rows.next();
        for (lines++; lines < Math.min(row.getRowNum(), MAX_ROWS); lines++) {
          text.append('\n');
        }
        for (int column = 0; column < Math.min(row.getCellCount(), MAX_COLUMNS); column++) {
          String value = row.getOptionalCell(column).map(ExcelWorkbook.this::textOf).orElse("");
          text.append(column == 0 ? "\"" : ",\"")
              .append(value.replace("\"", "\"\"").replace('\n', ' ').replace('\r', ' '))
              .append('"');
        }
        text.append('\n');
        return true;
      }

      @Override
      public void close() {
        stream.close();
      }
    };
  }

  private String textOf(Cell cell) {
    if (cell.getType() == CellType.ERROR) {
      return "";
    }
    String text = cell.getText();
    if ((cell.getType() != CellType.NUMBER && cell.getType() != CellType.FORMULA)
        || !ValueParser.isNumber(text)
        || text.contains(",")) {
      return text;
    }
    BigDecimal number = new BigDecimal(text);
    double days = number.doubleValue();
    if (days < 0 || days > 3e6 || !showsDate(cell)) {
      return number.stripTrailingZeros().toPlainString();
    }
    LocalDateTime time =
        (book.isDate1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30))
            .atStartOfDay()
            .plus(Duration.ofMillis(Math.round(days * MILLIS_PER_DAY)));
    return days < 1 ? time.toLocalTime().toString() : time.toString();
  }

  private boolean showsDate(Cell cell) {
    Integer id = cell.getDataFormatId();
    // These ids are Excel's built-in date formats, whose format strings depend on the locale.
    if (id != null
        && ((id >= 14 && id <= 22)
            || (id >= 27 && id <= 36)
            || (id >= 45 && id <= 47)
            || (id >= 50 && id <= 58))) {
      return true;
    }
    return showsDate.computeIfAbsent(
        Objects.toString(cell.getDataFormatString(), ""),
        format -> DATE_PARTS.matcher(LITERALS.matcher(format).replaceAll("")).find());
  }

  /** Turns the many exceptions that fastexcel throws for a damaged file into one clear message. */
  private static <T> T fromLibrary(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception e) {
      throw new BadInputException(
          "it is no .xlsx workbook, or a damaged one; open it and save it again, or save it as CSV",
          e);
    }
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
