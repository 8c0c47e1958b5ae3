package io.freshet.traces.rows;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;

/** Reads the rows of a CSV file, whose separator may also be a tab, a space, ";" or "|". */
record CsvRowReader(CsvHeader header, String headText, Reader text) implements RowReader {
  private static final CsvFactory CSV =
      CsvFactory.builder()
          .enable(CsvParser.Feature.TRIM_SPACES)
          .streamReadConstraints(NormalizingTextReader.CELLS_AS_LONG_AS_LINES)
          .build();

  /** Splits one line into cells. Returns an empty list if its quotes are unbalanced. */
  static List<String> split(String line, char separator) {
    List<String> cells = new ArrayList<>();
    try (CsvParser parser = parser(new StringReader(line), separator)) {
      nextRow(parser, separator, cells);
      return cells;
    } catch (IOException e) {
      return List.of();
    }
  }

  @Override
  public List<String> fields() {
    return header.names();
  }

  @Override
  public RowReader head() {
    return new CsvRowReader(header, headText, new StringReader(headText));
  }

  @Override
  public boolean hasHeader() {
    return header.isWritten();
  }

  @Override
  public void read(int[] wanted, RowDiagnostics diagnostics, Handler handler) throws IOException {
    long line = 1;
    while (line <= header.linesAbove() + (header.isWritten() ? 1 : 0)) {
      int next = text.read();
      line += next == '\n' || next < 0 ? 1 : 0;
    }
    List<String> cells = new ArrayList<>();
    String[] values = new String[wanted.length];
    UnquotedCsvSplitter unquoted = new UnquotedCsvSplitter(text, header.separator());
    long[] next = {line};
    unquoted.forEach(
        row -> {
          long number = next[0]++;
          if (holdsData(row, number, 1, diagnostics)) {
            handler.accept(number, pick(row, wanted, values));
          }
        });
    line = next[0];
    try (CsvParser parser = parser(unquoted.rest(), header.separator())) {
      for (int lines; (lines = nextRow(parser, header.separator(), cells)) > 0; line += lines) {
        if (holdsData(cells, line, lines, diagnostics)) {
          handler.accept(line, pick(cells, wanted, values));
        }
      }
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          "line "
              + line
              + ": a cell opens a quote and does not end with one; close it, and write a quote"
              + " inside a cell as two",
          e);
    }
  }

  private static String[] pick(List<String> cells, int[] wanted, String[] values) {
    for (int i = 0; i < wanted.length; i++) {
      values[i] = wanted[i] >= 0 && wanted[i] < cells.size() ? cells.get(wanted[i]) : "";
    }
    return values;
  }

  private boolean holdsData(List<String> cells, long line, int lines, RowDiagnostics diagnostics) {
    int filled = cells.size();
    while (filled > 0 && cells.get(filled - 1).isEmpty()) {
      filled--;
    }
    if (filled == 0) {
      return false;
    }
    if (header.isWritten() && cells.equals(header.names())) {
      diagnostics.remark(line, "skipped for repeating the header");
      return false;
    }
    if (header.isWritten() && filled > header.names().size()) {
      diagnostics.remark(line, "with more cells than the header has names, read from the left");
    }
    if (lines > 1) {
      diagnostics.remark(line, "with a line break inside quotes, read as one row");
    }
    return true;
  }

  private static CsvParser parser(Reader text, char separator) throws IOException {
    CsvParser parser = CSV.createParser(text);
    if (separator == ' ' || separator == '\t') {
      // Trimming white space would also remove the separators around an empty cell.
      parser.disable(CsvParser.Feature.TRIM_SPACES);
    }
    parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(separator));
    return parser;
  }

  /** Reads a row into {@code cells}, and returns how many lines it took: 0 at the end. */
  private static int nextRow(CsvParser parser, char separator, List<String> cells)
      throws IOException {
    cells.clear();
    if (parser.nextToken() == null) {
      return 0;
    }
    int lines = 1;
    while (parser.nextToken() == JsonToken.VALUE_STRING) {
      String cell = parser.getText();
      for (int at = cell.indexOf('\n'); at >= 0; at = cell.indexOf('\n', at + 1)) {
        lines++;
      }
      addCell(cells, cell, separator);
    }
    return lines;
  }

  static void addCell(List<String> cells, String cell, char separator) {
    // In columns that are aligned with spaces, a run of spaces is a single separator.
    if (separator != ' ' || !cell.isEmpty()) {
      cells.add(ValueParser.trim(cell));
    }
  }
}
