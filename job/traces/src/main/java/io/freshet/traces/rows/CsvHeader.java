package io.freshet.traces.rows;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The line of a CSV file that names its columns.
 *
 * @param linesAbove how many lines of title come before it
 * @param isWritten false if the file has no header line, and the names are the column numbers
 */
record CsvHeader(int linesAbove, char separator, List<String> names, boolean isWritten) {
  /** After this many lines, a line that looks like data is never taken for the header. */
  private static final int TOP_LINES = 20;

  private static final Pattern LOOKS_LIKE_DATA = Pattern.compile("\\d:\\d\\d|\\d{10}|^\\P{L}*$");

  private static final int MAX_LINE_CHARS = 1 << 16;
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_.#()/ -]+");

  /** Finds the first line that {@code isHeader} accepts, trying the separators in order. */
  static Optional<CsvHeader> find(
      List<String> lines, String separators, Predicate<List<String>> isHeader) {
    return candidates(lines, separators)
        .filter(CsvHeader::isPlausible)
        .filter(header -> isHeader.test(header.names))
        .findFirst();
  }

  /** Guesses the header as a last resort: of the first ten lines, the one with the most cells. */
  static CsvHeader guess(List<String> lines) {
    return candidates(lines.subList(0, Math.min(10, lines.size())), ",\t;|")
        .reduce((best, next) -> next.names.size() > best.names.size() ? next : best)
        .orElse(new CsvHeader(0, ',', List.of(), true));
  }

  private static Stream<CsvHeader> candidates(List<String> lines, String separators) {
    return separators
        .chars()
        .boxed()
        .flatMap(
            separator ->
                IntStream.range(0, lines.size())
                    .filter(i -> lines.get(i).length() < MAX_LINE_CHARS)
                    .filter(i -> i < TOP_LINES || !LOOKS_LIKE_DATA.matcher(lines.get(i)).find())
                    .filter(i -> !JsonRowReader.startsJson(lines.get(i)))
                    .mapToObj(i -> of(i, (char) separator.intValue(), lines.get(i))));
  }

  private static CsvHeader of(int linesAbove, char separator, String line) {
    return new CsvHeader(linesAbove, separator, CsvRowReader.split(line, separator), true);
  }

  /** Rules out prose: a space-separated header must be near the top and hold only names. */
  private boolean isPlausible() {
    return separator != ' '
        || (linesAbove < 10 && names.stream().allMatch(name -> NAME.matcher(name).matches()));
  }

  /** Tells the user of skipped lines above the header, except JSON such as a K7 file's line 1. */
  void noteTitle(List<String> lines, Consumer<String> notes) {
    if (lines.subList(0, linesAbove).stream()
        .anyMatch(line -> !line.isBlank() && !JsonRowReader.startsJson(line))) {
      notes.accept(
          (isWritten ? "the header" : "the first row")
              + " is on line "
              + (linesAbove + 1)
              + "; what is above it is not read");
    }
  }
}
