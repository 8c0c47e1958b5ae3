package io.freshet.program;

import com.github.freva.asciitable.AsciiTable;
import com.github.freva.asciitable.Column;
import com.github.freva.asciitable.HorizontalAlign;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.UserText;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A table for the terminal: text columns to the left, then figures aligned to the right. */
public final class TerminalTable {
  private final Column[] columns;
  private final List<String[]> rows = new ArrayList<>();

  public TerminalTable(int textColumns, String... headings) {
    columns = new Column[headings.length];
    for (int i = 0; i < headings.length; i++) {
      HorizontalAlign side = i < textColumns ? HorizontalAlign.LEFT : HorizontalAlign.RIGHT;
      columns[i] =
          new Column()
              .header(headings[i])
              .headerAlign(side)
              .dataAlign(side)
              .maxWidth(Integer.MAX_VALUE);
    }
  }

  /** Adds a row of text, whole numbers and doubles. */
  public TerminalTable row(Object... cells) {
    rows.add(Arrays.stream(cells).map(TerminalTable::show).toArray(String[]::new));
    return this;
  }

  public void print(PrintWriter out) {
    // AsciiTable pads every cell on both sides. Strip that padding at the edges of the table.
    AsciiTable.getTable(AsciiTable.NO_BORDERS, columns, rows.toArray(String[][]::new))
        .lines()
        .forEach(line -> out.println(line.substring(1).stripTrailing()));
  }

  /** Formats a number as the table does, to about five significant digits. */
  public static String number(double value) {
    return NumberText.figure(value);
  }

  private static String show(Object cell) {
    if (cell instanceof Double value) {
      return number(value);
    }
    return cell instanceof Number whole
        ? String.format(Locale.ROOT, "%,d", whole.longValue())
        : UserText.printable(cell.toString());
  }
}
