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
 * A part that a field plays in a trace, and the names by which it is known. Letter case and
 * punctuation in a name do not count.
 */
public record FieldNameMatcher(
    String role, String advice, List<Pattern> namePatterns, boolean prefersOutermost) {
  /** What {@link #find} returns if no field plays the part. */
  public static final int ABSENT = -1;

  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]+");

  public FieldNameMatcher(String role, String advice, String... namePatterns) {
    this(role, advice, Arrays.stream(namePatterns).map(Pattern::compile).toList(), false);
  }

  /** The same, but a shorter path counts for more than a more telling name. */
  public FieldNameMatcher outermostFirst() {
    return new FieldNameMatcher(role, advice, namePatterns, true);
  }

  /** Whether some field could play the part, or has the name that the user gave. */
  public boolean isAmong(List<String> fields, @Nullable String named) {
    return named == null ? !best(fields).isEmpty() : FieldOptionParser.areAmong(fields, named);
  }

  public boolean isAmong(List<String> fields) {
    return isAmong(fields, null);
  }

  /** The place of the field that plays the part. Refuses to choose between equals. */
  public int find(List<String> fields) {
    List<Integer> columnIndexes = best(fields);
    if (columnIndexes.size() > 1) {
      String rivals = list(columnIndexes.stream().map(fields::get).toList());
      throw new BadInputException("the " + role + " could be any of " + rivals + "; " + advice);
    }
    return columnIndexes.isEmpty() ? ABSENT : columnIndexes.get(0);
  }

  /** The place of the field that plays the part, which must be there. */
  public int require(List<String> fields) {
    int place = find(fields);
    if (place == ABSENT) {
      throw new BadInputException(
          "no field is evidently the " + role + " among " + list(fields) + "; " + advice);
    }
    return place;
  }

  /** The columns whose names suit the part best: several if they are equal. */
  List<ColumnSample> bestOf(List<ColumnSample> columns) {
    return best(columns.stream().map(ColumnSample::name).toList()).stream()
        .map(columns::get)
        .toList();
  }

  /** Whether more than one field has a name that suits the part. */
  public boolean hasRivals(List<String> fields) {
    return fields.stream().filter(field -> rank(field) < namePatterns.size()).count() > 1;
  }

  /** Some of the names, for a message. */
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

  /** Lower is better: a field outside any list, then the rank of its name and a short path. */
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

  /** A path is known by its last name, or by its last two, as in {@code device.id}. */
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
