package io.freshet.traces.fields;

import io.freshet.core.text.UserText;
import io.freshet.traces.rows.ColumnSample;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Says so if one id seems to stand for several devices, or several topics for one. */
final class SharedIdWarning {
  /** Fields that may be needed beside an id to tell devices apart. */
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
              + FieldNames.option(IdFieldChooser.OPTION, levels.subList(0, 1))
              + " or the like");
    }
    List<ColumnSample> parts =
        columns.stream()
            .filter(
                column ->
                    column.equals(id)
                        || (QUALIFIER
                                .matcher(FieldRole.plain(column.name().replace("payload.", "")))
                                .matches()
                            && splits(id, column)))
            .toList();
    if (parts.size() > 1) {
      notes.accept(
          "some rows with the same %s differ in %s, and count as one source; if they are different devices, run it again with %s"
              .formatted(
                  UserText.quoted(id.name()),
                  FieldRole.list(
                      parts.stream()
                          .filter(part -> !part.equals(id))
                          .map(ColumnSample::name)
                          .toList()),
                  FieldNames.option(IdFieldChooser.OPTION, parts)));
    }
  }

  private static boolean splits(ColumnSample id, ColumnSample other) {
    Map<String, String> first = new HashMap<>();
    return IntStream.range(0, id.values().size())
        .filter(row -> !id.values().get(row).isEmpty() && !other.values().get(row).isEmpty())
        .anyMatch(
            row ->
                !first
                    .computeIfAbsent(id.values().get(row), key -> other.values().get(row))
                    .equals(other.values().get(row)));
  }
}
