package io.freshet.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.util.Locale;

/** Prints benchmark results. */
public final class ResultPrinter {
  private ResultPrinter() {}

  public static void print(String title, TerminalTable table) {
    PrintWriter out = new PrintWriter(System.out, true, UTF_8);
    out.println();
    out.println(title);
    table.print(out);
  }

  public static String ratio(double value) {
    return String.format(Locale.ROOT, value < 10 ? "%.2fx" : "%,.0fx", value);
  }
}
