package io.freshet.traces.rows;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntToLongFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Finds the separator and header of a table that has no known column names. The data starts at the
 * first line that has a time (or else a number) in the same column as the last sampled lines.
 */
final class CsvHeaderDetector {
  /** Separators in order of preference. The comma comes late, as it may be a decimal comma. */
  private static final String SEPARATORS = "\t;|, ";

  private static final int SAMPLED_LINES = 9;

  private final List<String> lines;
  private final char separator;
  private final int width;
  private final int timeColumn;
  private final int numberColumn;

  private CsvHeaderDetector(List<String> lines, char separator) {
    this.lines = lines;
    this.separator = separator;
    List<List<String>> last = new ArrayList<>();
    for (int line = lines.size() - 1; line >= 0 && last.size() < SAMPLED_LINES; line--) {
      if (!lines.get(line).isBlank()) {
        last.add(cells(line));
      }
    }
    width = last.stream().mapToInt(List::size).sorted().skip(last.size() / 2).findFirst().orElse(0);
    timeColumn = columnOf(last, TimestampParser::looksLikeTime);
    numberColumn = columnOf(last, ValueParser::isNumber);
  }

  /** Returns the header line above the data or, if there is none, a header of column numbers. */
  static Optional<CsvHeader> headerOf(List<String> lines) {
    return SEPARATORS
        .chars()
        .mapToObj(separator -> new CsvHeaderDetector(lines, (char) separator))
        .filter(body -> body.likelihood() > 0)
        .reduce((best, next) -> next.likelihood() > best.likelihood() ? next : best)
        .flatMap(CsvHeaderDetector::header);
  }

  /** Scores how likely the separator is. A space scores low, as prose and times have spaces. */
  private int likelihood() {
    if (timeColumn >= 0) {
      return separator == ' ' ? 3 : width > 1 ? 5 : 4;
    }
    return numberColumn < 0 || width == 1 ? 0 : separator == ' ' ? 1 : 2;
  }

  private Optional<CsvHeader> header() {
    OptionalInt first = IntStream.range(0, lines.size()).filter(this::isInBody).findFirst();
    if (first.isEmpty()) {
      return Optional.empty();
    }
    // A title or a line of units can also look like a header, so prefer a line that names a time.
    List<CsvHeader> above =
        IntStream.range(0, first.getAsInt())
            .mapToObj(line -> new CsvHeader(line, separator, cells(line), true))
            .filter(line -> couldNameColumns(line.names()))
            .toList();
    List<String> numbers = IntStream.rangeClosed(1, width).mapToObj(Integer::toString).toList();
    return above.stream()
        .filter(
            line ->
                line.names().stream()
                        .anyMatch(name -> name.matches("(?i)\\W*(date|time|year|yy).{0,12}"))
                    && line.names().stream().noneMatch(String::isEmpty))
        .reduce((earlier, later) -> later)
        .or(() -> above.stream().reduce((earlier, later) -> later))
        .map(this::withoutCommentMark)
        .or(() -> Optional.of(new CsvHeader(first.getAsInt(), separator, numbers, false)));
  }

  private boolean couldNameColumns(List<String> cells) {
    return cells.size() >= width
        && 2 * cells.stream().filter(name -> !name.isEmpty()).count() >= width
        && (cells.size() == width
            || 2 * cells.stream().filter(ValueParser::isNumber).count() < width)
        && (separator != ' ' || cells.size() <= width + 1);
  }

  private CsvHeader withoutCommentMark(CsvHeader header) {
    List<String> names = header.names();
    boolean hasMark = names.size() > width && names.get(0).equals("#");
    return hasMark
        ? new CsvHeader(header.linesAbove(), separator, names.subList(1, names.size()), true)
        : header;
  }

  private boolean isInBody(int line) {
    List<String> cells = cells(line);
    int column = timeColumn >= 0 ? timeColumn : numberColumn;
    return cells.size() >= Math.max(column + 1, Math.min(width, 3))
        && (timeColumn >= 0
            ? TimestampParser.looksLikeTime(cells.get(column))
            : ValueParser.isNumber(cells.get(column)));
  }

  private List<String> cells(int line) {
    return CsvRowReader.split(lines.get(line), separator);
  }

  /**
   * Returns the first column in which at least a third of the rows pass the test, or -1. A third is
   * enough because the last lines of a short file may include its title.
   */
  private int columnOf(List<List<String>> rows, Predicate<String> test) {
    IntToLongFunction passing =
        column ->
            rows.stream().filter(row -> column < row.size() && test.test(row.get(column))).count();
    return IntStream.range(0, width)
        .filter(column -> 3 * passing.applyAsLong(column) >= rows.size())
        .findFirst()
        .orElse(-1);
  }
}
