package io.freshet.traces.fields;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TimestampParser;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Resolves the value of {@code --id-field} or {@code --time-field} (names or column numbers, such
 * as {@code model,id}) to columns, and writes suggestions for those options in messages.
 */
final class FieldOptionParser {
  private static final Pattern NUMBER = Pattern.compile("[1-9]\\d{0,5}");
  private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[\\p{L}\\p{N}_.,@/:+-]+");

  private FieldOptionParser() {}

  /** Splits an option's value at commas, unless the whole value is the name of one field. */
  static List<String> split(List<String> fields, String list) {
    return fields.contains(list)
        ? List.of(list)
        : Stream.of(list.split(",", -1)).map(String::strip).toList();
  }

  /**
   * Whether every field in the option's list is among {@code fields} by name. Column numbers do not
   * match a line that holds a time, or a data row could be mistaken for the header.
   */
  static boolean areAmong(List<String> fields, String list) {
    return split(fields, list).stream()
        .allMatch(
            name ->
                DeviceIdExtractor.isSpecial(name)
                    || (!withName(fields, name).isEmpty()
                        && !(NUMBER.matcher(name).matches()
                            && fields.stream().anyMatch(TimestampParser::looksLikeTime))));
  }

  static int placeOf(RowReader rows, String name, String option) {
    List<String> fields = rows.fields();
    List<Integer> columnIndexes = withName(fields, name);
    if (columnIndexes.size() > 1) {
      throw new BadInputException(
          "%s: several fields are named like %s; give the column's number, such as %d"
              .formatted(option, UserText.quoted(name), columnIndexes.get(0) + 1));
    }
    if (columnIndexes.isEmpty()
        && !(NUMBER.matcher(name).matches() && Integer.parseInt(name) <= fields.size())) {
      throw new BadInputException(
          option
              + ": no field "
              + UserText.quoted(name)
              + (rows.hasHeader()
                  ? " among " + FieldNameMatcher.list(fields)
                  : ", as the file has no header; give column numbers from 1 to " + fields.size()));
    }
    return columnIndexes.isEmpty() ? Integer.parseInt(name) - 1 : columnIndexes.get(0);
  }

  /** Formats an option that selects the columns, quoted so that it can be pasted into a shell. */
  static String option(String option, List<ColumnSample> columns) {
    String list =
        columns.stream()
            .map(
                column ->
                    column.name().matches("[^',\\p{C}]{1,60}")
                        ? column.name()
                        : Integer.toString(column.place() + 1))
            .collect(Collectors.joining(","));
    return option + " " + (NEEDS_NO_QUOTES.matcher(list).matches() ? list : "'" + list + "'");
  }

  /** Lists columns with an example value each, as in {@code 'tag' (such as 't0')}. */
  static String withExamples(List<ColumnSample> columns) {
    return columns.stream()
        .limit(4)
        .map(FieldOptionParser::withExample)
        .collect(Collectors.joining(", "));
  }

  private static String withExample(ColumnSample column) {
    boolean isNumbered = column.name().equals(Integer.toString(column.place() + 1));
    String name = isNumbered ? "column " + column.name() : UserText.quoted(column.name());
    Optional<String> example = column.filled().findFirst().map(UserText::quoted);
    return example.map(value -> name + " (such as " + value + ")").orElse(name);
  }

  /** Suggests the likely columns to the user, and the option that selects the first of them. */
  static String suggest(String option, List<ColumnSample> likely) {
    return "it may be " + withExamples(likely) + ", so try " + option(option, likely.subList(0, 1));
  }

  static String noteOfChoice(String option, ColumnSample chosen) {
    return "using the field " + UserText.quoted(chosen.name()) + "; " + option + " names another";
  }

  private static List<Integer> withName(List<String> fields, String name) {
    List<Integer> exact = FieldNameMatcher.where(fields, name::equals);
    String normalized = FieldNameMatcher.normalized(name);
    return exact.isEmpty()
        ? FieldNameMatcher.where(
            fields, field -> FieldNameMatcher.normalized(field).equals(normalized))
        : exact;
  }
}
