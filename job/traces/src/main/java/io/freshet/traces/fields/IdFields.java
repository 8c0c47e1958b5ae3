package io.freshet.traces.fields;

import io.freshet.traces.files.TableLocation;
import io.freshet.traces.rows.ColumnSample;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.ValueParser;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Where the devices of a row are named: in some of its fields, by its file, or by the headings of
 * its columns.
 */
public final class IdFields {
  static final String FILE = "@file";
  static final String FOLDER = "@folder";
  static final String COLUMN = "@column";

  /** The parts of an id. One with a name is the same in every row. */
  private final int[] places;

  private final List<String> names;
  private final boolean columnEach;

  private IdFields(int[] places, List<String> names, boolean columnEach) {
    this.places = places;
    this.names = names;
    this.columnEach = columnEach;
  }

  static boolean isSpecial(String name) {
    return name.equals(FILE) || name.equals(FOLDER) || name.equals(COLUMN);
  }

  public static IdFields at(int place) {
    return new IdFields(new int[] {place}, List.of(""), false);
  }

  /** As {@code --id-field} lists them. */
  public static IdFields named(TableLocation member, RowReader rows, String list) {
    List<String> parts = FieldNames.split(rows.fields(), list);
    return new IdFields(
        parts.stream()
            .mapToInt(
                part ->
                    part.equals(FILE) || part.equals(FOLDER)
                        ? FieldRole.ABSENT
                        : FieldNames.placeOf(rows, part, "--id-field"))
            .toArray(),
        parts.stream()
            .map(
                part ->
                    part.equals(FILE) ? member.file() : part.equals(FOLDER) ? member.folder() : "")
            .toList(),
        false);
  }

  /** A device for each column, which has a sample where its cell is filled. */
  static IdFields eachOf(List<ColumnSample> columns) {
    return new IdFields(
        columns.stream().mapToInt(ColumnSample::place).toArray(),
        columns.stream().map(ColumnSample::name).toList(),
        true);
  }

  /** The fields to read. */
  public int[] places() {
    return places.clone();
  }

  /** Whether the id is the same for all of a file. */
  public boolean isConstant() {
    return Arrays.stream(places).allMatch(place -> place == FieldRole.ABSENT);
  }

  /** What a row lacks if it names no device. */
  public String lack() {
    return columnEach ? "any value" : "a device id";
  }

  /**
   * Gives each device of a row whose values begin with those of {@link #places}. Returns whether
   * there was one.
   */
  public boolean forEachDevice(String[] values, Consumer<String> device) {
    if (!columnEach) {
      String id = idOf(values);
      if (!id.isEmpty()) {
        device.accept(id);
      }
      return !id.isEmpty();
    }
    boolean any = false;
    for (int i = 0; i < places.length; i++) {
      if (!ValueParser.isMissing(values[i])) {
        device.accept(names.get(i));
        any = true;
      }
    }
    return any;
  }

  /** The parts joined with slashes, up to the last that the row has. Empty if it has none. */
  public String idOf(String[] values) {
    int end = places.length;
    while (end > 1 && part(values, end - 1).isEmpty()) {
      end--;
    }
    return end == 1
        ? part(values, 0)
        : IntStream.range(0, end).mapToObj(i -> part(values, i)).collect(Collectors.joining("/"));
  }

  private String part(String[] values, int i) {
    return places[i] == FieldRole.ABSENT ? names.get(i) : values[i];
  }
}
