package io.freshet.traces.fields;

import io.freshet.core.text.UserText;
import io.freshet.traces.rows.ColumnSample;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Warns if one id seems to cover several devices, or one device to use several MQTT topics. */
final class SharedIdWarning {
  /** Names of fields that may be needed together with the id to tell devices apart. */
  private static final Pattern QUALIFIER =
      Pattern.compile(
          "model|channel|subtype|make|brand|manufacturer|(device|sensor)type|site|building|network|host");

  private SharedIdWarning() {}

  static void note(ColumnSample id, List<ColumnSample> columns, Consumer<String> notes) {
    List<ColumnSample> levels =
        columns.stream()
            .filter(column -> column.name().startsWith(id.name() + ".") && column.distinct() > 1)
            .toList();
    if (levels.size() > 1) {
      notes.accept(
          "each topic is taken for a source; if one level of it names the device, use "
              + FieldOptionParser.option(IdFieldChooser.OPTION, levels.subList(0, 1))
              + " or the like");
    }
    List<ColumnSample> parts =
        columns.stream().filter(column -> column.equals(id) || splits(id, column)).toList();
    List<ColumnSample> others = parts.stream().filter(part -> !part.equals(id)).toList();
    if (!others.isEmpty()) {
      notes.accept(
          "some rows with the same %s differ in %s, and count as one source; if they are different devices, run it again with %s"
              .formatted(
                  UserText.quoted(id.name()),
                  FieldNameMatcher.listNames(others),
                  FieldOptionParser.option(IdFieldChooser.OPTION, parts)));
    }
  }

  /** Whether {@code other} is a field like "model" or "site" that varies within a single id. */
  private static boolean splits(ColumnSample id, ColumnSample other) {
    if (!QUALIFIER
        .matcher(FieldNameMatcher.normalized(other.name().replace("payload.", "")))
        .matches()) {
      return false;
    }
    Map<String, String> firstById = new HashMap<>();
    for (int row = 0; row < id.values().size(); row++) {
      String key = id.values().get(row);
      String value = other.values().get(row);
      if (!key.isEmpty()
          && !value.isEmpty()
          && !value.equals(firstById.computeIfAbsent(key, absent -> value))) {
        return true;
      }
    }
    return false;
  }
}
