package io.freshet.traces.fields;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.rows.ColumnSample;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the field that plays a role, such as the time or the device id, by the field's name. Letter
 * case and punctuation in names are ignored.
 *
 * @param advice what an error message tells the user to do if no single field matches
 * @param namePatterns the accepted names, the best match first
 */
public record FieldNameMatcher(
    String role, String advice, List<Pattern> namePatterns, boolean prefersOutermost) {
  /** Returned by {@link #find} if no field matches. */
  public static final int ABSENT = -1;

  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]+");

  public FieldNameMatcher(String role, String advice, String... namePatterns) {
    this(role, advice, Arrays.stream(namePatterns).map(Pattern::compile).toList(), false);
  }

  /** Returns a matcher that prefers a less deeply nested field to one with a better name. */
  public FieldNameMatcher outermostFirst() {
    return new FieldNameMatcher(role, advice, namePatterns, true);
  }

  /** Whether any field matches or, if {@code named} lists fields, whether all of them exist. */
  public boolean isAmong(List<String> fields, @Nullable String named) {
    return named == null ? !best(fields).isEmpty() : FieldOptionParser.areAmong(fields, named);
  }

  public boolean isAmong(List<String> fields) {
    return isAmong(fields, null);
  }

  /** Returns the index of the best-matching field, or {@link #ABSENT}. Throws on a tie. */
  public int find(List<String> fields) {
    List<Integer> columnIndexes = best(fields);
    if (columnIndexes.size() > 1) {
      String rivals = list(columnIndexes.stream().map(fields::get).toList());
      throw new BadInputException("the " + role + " could be any of " + rivals + "; " + advice);
    }
    return columnIndexes.isEmpty() ? ABSENT : columnIndexes.get(0);
  }

  /** Like {@link #find}, but also throws if no field matches. */
  public int require(List<String> fields) {
    int place = find(fields);
    if (place == ABSENT) {
      throw new BadInputException(
          "no field is evidently the " + role + " among " + list(fields) + "; " + advice);
    }
    return place;
  }

  /** Returns the columns whose names match best: none, one, or several that tie. */
  List<ColumnSample> bestOf(List<ColumnSample> columns) {
    return best(columns.stream().map(ColumnSample::name).toList()).stream()
        .map(columns::get)
        .toList();
  }

  /** Whether more than one field has a matching name. */
  public boolean hasRivals(List<String> fields) {
    return fields.stream().filter(field -> rank(field) < namePatterns.size()).count() > 1;
  }

  /** Quotes up to 20 names for a message. */
  public static String list(List<String> names) {
    return names.stream().limit(20).map(UserText::quoted).collect(Collectors.joining(", "))
        + (names.size() > 20 ? " and " + (names.size() - 20) + " more" : "");
  }

  static String listNames(List<ColumnSample> columns) {
    return list(columns.stream().map(ColumnSample::name).toList());
  }

  private List<Integer> best(List<String> fields) {
    long best = fields.stream().mapToLong(this::sortKey).min().orElse(Long.MAX_VALUE);
    return best == Long.MAX_VALUE ? List.of() : where(fields, field -> sortKey(field) == best);
  }

  /** Lower is better: fields outside JSON arrays first, then by name pattern and nesting depth. */
  private long sortKey(String field) {
    int rank = rank(field);
    if (rank == namePatterns.size()) {
      return Long.MAX_VALUE;
    }
    String[] path = field.split("\\.", -1);
    boolean inList = Arrays.stream(path).anyMatch("0"::equals);
    long depth = path.length;
    return (inList ? 1L << 60 : 0)
        + (prefersOutermost ? (depth << 24) + rank : ((long) rank << 24) + depth);
  }

  /** Returns the index of the first pattern that matches the last one or two parts of a path. */
  private int rank(String field) {
    int last = field.lastIndexOf('.');
    String leaf = normalized(field.substring(last + 1));
    String pair = normalized(field.substring(field.lastIndexOf('.', last - 1) + 1));
    int rank = 0;
    while (rank < namePatterns.size()
        && !namePatterns.get(rank).matcher(leaf).matches()
        && !namePatterns.get(rank).matcher(pair).matches()) {
      rank++;
    }
    return rank;
  }

  static List<Integer> where(List<String> fields, Predicate<String> test) {
    return IntStream.range(0, fields.size()).filter(i -> test.test(fields.get(i))).boxed().toList();
  }

  static boolean isNamed(ColumnSample column, Pattern name) {
    return name.matcher(normalized(column.name())).matches();
  }

  static String normalized(String name) {
    return PUNCTUATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }
}
