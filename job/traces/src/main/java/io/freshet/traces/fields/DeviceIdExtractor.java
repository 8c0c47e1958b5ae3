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
public final class DeviceIdExtractor {
  static final String FILE = "@file";
  static final String FOLDER = "@folder";
  static final String COLUMN = "@column";

  /** The parts of an id. One with a name is the same in every row. */
  private final int[] columnIndexes;

  private final List<String> names;
  private final boolean isDevicePerColumn;

  private DeviceIdExtractor(int[] columnIndexes, List<String> names, boolean isDevicePerColumn) {
    this.columnIndexes = columnIndexes;
    this.names = names;
    this.isDevicePerColumn = isDevicePerColumn;
  }

  static boolean isSpecial(String name) {
    return name.equals(FILE) || name.equals(FOLDER) || name.equals(COLUMN);
  }

  public static DeviceIdExtractor at(int place) {
    return new DeviceIdExtractor(new int[] {place}, List.of(""), false);
  }

  /** As {@code --id-field} lists them. */
  public static DeviceIdExtractor named(TableLocation table, RowReader rows, String list) {
    List<String> parts = FieldOptionParser.split(rows.fields(), list);
    return new DeviceIdExtractor(
        parts.stream()
            .mapToInt(
                part ->
                    part.equals(FILE) || part.equals(FOLDER)
                        ? FieldNameMatcher.ABSENT
                        : FieldOptionParser.placeOf(rows, part, "--id-field"))
            .toArray(),
        parts.stream()
            .map(
                part ->
                    part.equals(FILE) ? table.file() : part.equals(FOLDER) ? table.folder() : "")
            .toList(),
        false);
  }

  /** A device for each column, which has a sample where its cell is filled. */
  static DeviceIdExtractor eachOf(List<ColumnSample> columns) {
    return new DeviceIdExtractor(
        columns.stream().mapToInt(ColumnSample::place).toArray(),
        columns.stream().map(ColumnSample::name).toList(),
        true);
  }

  /** The fields to read. */
  public int[] columnIndexes() {
    return columnIndexes.clone();
  }

  /** Whether the id is the same for all of a file. */
  public boolean isConstant() {
    return Arrays.stream(columnIndexes).allMatch(place -> place == FieldNameMatcher.ABSENT);
  }

  /** What a row lacks if it names no device. */
  public String missingPart() {
    return isDevicePerColumn ? "any value" : "a device id";
  }

  /**
   * Gives each device of a row whose values begin with those of {@link #columnIndexes}. Returns
   * whether there was one.
   */
  public boolean forEachDevice(String[] values, Consumer<String> device) {
    if (!isDevicePerColumn) {
      String id = idOf(values);
      if (!id.isEmpty()) {
        device.accept(id);
      }
      return !id.isEmpty();
    }
    boolean any = false;
    for (int i = 0; i < columnIndexes.length; i++) {
      if (!ValueParser.isMissing(values[i])) {
        device.accept(names.get(i));
        any = true;
      }
    }
    return any;
  }

  /** The parts joined with slashes, up to the last that the row has. Empty if it has none. */
  public String idOf(String[] values) {
    int end = columnIndexes.length;
    while (end > 1 && part(values, end - 1).isEmpty()) {
      end--;
    }
    return end == 1
        ? part(values, 0)
        : IntStream.range(0, end).mapToObj(i -> part(values, i)).collect(Collectors.joining("/"));
  }

  private String part(String[] values, int i) {
    return columnIndexes[i] == FieldNameMatcher.ABSENT ? names.get(i) : values[i];
  }
}
