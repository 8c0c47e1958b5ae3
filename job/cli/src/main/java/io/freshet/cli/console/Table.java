package io.freshet.cli.console;

import io.freshet.analysis.comparison.Numbers;
import io.freshet.core.text.UserText;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A table for the terminal: text columns to the left, then figures aligned to the right. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();
  private final int textColumns;

  public Table(int textColumns, String... headings) {
    this.textColumns = textColumns;
    rows.add(List.of(headings));
  }

  /** Adds a row of text, whole numbers and doubles. */
  public Table row(Object... cells) {
    rows.add(Arrays.stream(cells).map(Table::show).toList());
    return this;
  }

  public void print(PrintWriter out) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        String padding = " ".repeat(widths[column] - row.get(column).length());
        line.append(column < textColumns ? row.get(column) + padding : padding + row.get(column))
            .append("  ");
      }
      out.println(line.toString().stripTrailing());
    }
  }

  /** A figure to about five digits. */
  public static String number(double value) {
    return Numbers.figure(value);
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
