package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One column's values in the first rows of a file, used to detect what the column holds. */
public final class ColumnSample {
  private static final long MAX_CELLS = 1_000_000;
  private static final int SAMPLED_VALUES = 40;

  private final String name;
  private final int place;
  private final List<String> values = new ArrayList<>();

  private ColumnSample(String name, int place) {
    this.name = name;
    this.place = place;
  }

  /** Samples every column from the table's first rows, without consuming {@code rows}. */
  public static List<ColumnSample> allOf(RowReader rows) throws IOException {
    int[] columnIndexes = IntStream.range(0, rows.fields().size()).toArray();
    List<ColumnSample> columns =
        Arrays.stream(columnIndexes)
            .mapToObj(place -> new ColumnSample(rows.fields().get(place), place))
            .toList();
    try {
      rows.head()
          .read(
              columnIndexes,
              new RowDiagnostics(),
              (line, row) -> {
                if (row.length > 0
                    && (long) row.length * columns.get(0).values.size() < MAX_CELLS) {
                  columns.forEach(column -> column.values.add(row[column.place]));
                }
              });
    } catch (BadInputException cutShort) {
      // The sample may end in mid-row. Real damage is reported when all rows are read.
    }
    return columns;
  }

  public String name() {
    return name;
  }

  public int place() {
    return place;
  }

  /** The column's value in each sampled row; an empty string where the row has none. */
  public List<String> values() {
    return values;
  }

  public Stream<String> filled() {
    return values.stream().filter(value -> !ValueParser.isMissing(value));
  }

  public boolean isMostlyEmpty() {
    return 2 * values.stream().filter(String::isEmpty).count() > values.size();
  }

  public long distinct() {
    return filled().distinct().count();
  }

  /** Whether more than half of the column's first non-missing values pass the test. */
  public boolean mostlyMatches(Predicate<String> test) {
    List<String> first = filled().limit(SAMPLED_VALUES).toList();
    return 2 * first.stream().filter(test).count() > first.size();
  }

  /** Whether the column holds fractional numbers, which suggests measurements and not ids. */
  public boolean holdsFractions() {
    return mostlyMatches(ValueParser::isNumber)
        && 4 * filled().filter(ValueParser::hasFraction).count() > filled().count();
  }
}
