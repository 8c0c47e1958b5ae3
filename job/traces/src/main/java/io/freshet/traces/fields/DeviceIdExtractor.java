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

/** Gets a row's device ids from its fields, from the file's name, or from the column headings. */
public final class DeviceIdExtractor {
  static final String FILE = "@file";
  static final String FOLDER = "@folder";
  static final String COLUMN = "@column";

  /** The column of each part of the id, or -1 if the part is the fixed text in {@code names}. */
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

  /** Creates the extractor that the value of {@code --id-field} describes. */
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

  /** Treats each column as a device, which has a sample in the rows where its cell is filled. */
  static DeviceIdExtractor eachOf(List<ColumnSample> columns) {
    return new DeviceIdExtractor(
        columns.stream().mapToInt(ColumnSample::place).toArray(),
        columns.stream().map(ColumnSample::name).toList(),
        true);
  }

  public int[] columnIndexes() {
    return columnIndexes.clone();
  }

  /** Whether the id comes only from the file or folder name, and so is the same in every row. */
  public boolean isConstant() {
    return Arrays.stream(columnIndexes).allMatch(place -> place == FieldNameMatcher.ABSENT);
  }

  /** Names the missing field of a row that has no device id, for the note on skipped rows. */
  public String missingPart() {
    return isDevicePerColumn ? "any value" : "a device id";
  }

  /**
   * Passes each device that has a sample in this row to {@code device}, and returns whether there
   * was any. {@code values} starts with the cells of {@link #columnIndexes}.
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

  /** Joins the id's parts with slashes, without trailing empty parts. Empty if all are empty. */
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
