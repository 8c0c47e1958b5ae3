package io.freshet.traces.rows;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads a log line by line with a {@link LogLineSyntax}. Nested fields have dotted names. */
record LogRowReader(LogLineSyntax syntax, String headText, Reader text, List<String> fields)
    implements RowReader {
  private static final int MAX_FIELDS = 10_000;
  private static final int SAMPLED_LINES = 50;

  LogRowReader(LogLineSyntax syntax, String head, Reader text) {
    this(
        syntax,
        head,
        text,
        head.lines()
            .filter(line -> !line.isBlank() && !syntax.ignores(line))
            .map(line -> syntax.parse(line, true))
            .filter(Objects::nonNull)
            .flatMap(row -> row.keySet().stream())
            .distinct()
            .limit(MAX_FIELDS)
            .toList());
  }

  /** Whether most of the first lines parse, ignoring those that continue a multi-line payload. */
  static boolean fits(LogLineSyntax syntax, List<String> lines) {
    List<String> judged =
        lines.stream()
            .filter(
                line ->
                    !line.isBlank()
                        && !syntax.ignores(line)
                        && !line.matches("(?s)\\s+[\"{\\[].*|\\s*[}\\]].*"))
            .limit(SAMPLED_LINES)
            .toList();
    return 2 * judged.stream().filter(line -> syntax.parse(line, false) != null).count()
        > judged.size();
  }

  @Override
  public void read(int[] wanted, RowDiagnostics diagnostics, Handler handler) throws IOException {
    boolean nested =
        Arrays.stream(wanted).anyMatch(place -> place >= 0 && fields.get(place).contains("."));
    String[] values = new String[wanted.length];
    BufferedReader lines = new BufferedReader(text);
    long number = 0;
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      number++;
      if (line.isBlank() || syntax.ignores(line)) {
        continue;
      }
      Map<String, String> row = syntax.parse(line, nested);
      if (row == null) {
        diagnostics.remark(number, "skipped for not being " + syntax.what());
        continue;
      }
      handler.accept(number, JsonRowReader.pick(row, fields, wanted, values));
    }
  }

  @Override
  public RowReader head() {
    return new LogRowReader(syntax, headText, new StringReader(headText), fields);
  }

  @Override
  public boolean isTable() {
    return false;
  }

  @Override
  public List<String> senderFields() {
    return syntax.senderFields(fields);
  }
}
