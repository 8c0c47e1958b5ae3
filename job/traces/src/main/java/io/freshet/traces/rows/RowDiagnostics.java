package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** Counts the rows that were used and, by reason, those that were skipped, to tell the user. */
public final class RowDiagnostics {
  private static final int LINE_BITS = 40;

  private final Map<String, Finding> findings = new LinkedHashMap<>();
  private final List<String> files = new ArrayList<>();
  private long used;
  private long unreadable;

  private static final class Finding {
    final String first;
    long rows;

    Finding(String first) {
      this.first = first;
    }
  }

  /** Starts the next of several input files. Later line numbers refer to this file. */
  public void beginFile(String name) {
    files.add(name);
  }

  /** Combines the current file's number and a line number into one value that sorts by both. */
  public long globalLine(long line) {
    return ((long) files.size() << LINE_BITS) + line;
  }

  /** Formats a {@link #globalLine} as "line 7" or "line 7 of a.csv". */
  public String describe(long globalLine) {
    int file = (int) (globalLine >> LINE_BITS);
    return "line "
        + (globalLine & ((1L << LINE_BITS) - 1))
        + (file == 0 ? "" : " of " + files.get(file - 1));
  }

  /** Returns how many rows were skipped because they lacked {@code what}. */
  public long lackOf(String what) {
    Finding finding = findings.get("skipped for lack of " + what);
    return finding == null ? 0 : finding.rows;
  }

  public void used() {
    used++;
  }

  /** Counts a row that is skipped because it lacks {@code what}, such as "a time". */
  public void lacking(long line, String what) {
    remark(line, "skipped for lack of " + what);
  }

  /** Counts a row that is skipped for a bad value; {@code what} is like "an unreadable time". */
  public void unreadable(long line, String what, String value) {
    unreadable++;
    findings.computeIfAbsent(
            "skipped for " + what,
            key -> new Finding(describe(globalLine(line)) + ": " + UserText.quoted(value)))
        .rows++;
  }

  /** Counts a row for a note to the user, which will read "3 rows" and then {@code remark}. */
  public void remark(long line, String remark) {
    findings.computeIfAbsent(remark, key -> new Finding(describe(globalLine(line)))).rows++;
  }

  /**
   * Sends the counts to {@code notes}. Throws if most rows were unreadable, since a result from the
   * remaining rows would mislead.
   *
   * @param advice describes a valid row, for the error message
   */
  public void report(Consumer<String> notes, String advice) {
    List<String> told = new ArrayList<>();
    findings.forEach(
        (remark, finding) -> {
          String where = (finding.rows == 1 ? "" : "the first on ") + finding.first;
          told.add(rows(finding.rows) + " " + remark + " (" + where + ")");
        });
    if (used == 0 && told.isEmpty()) {
      throw new BadInputException("it has a header and no rows, so there is nothing to replay");
    }
    if (used == 0 || unreadable > used) {
      throw new BadInputException(
          (used == 0 ? "no row can be used: " : "most rows cannot be read: ")
              + String.join("; ", told)
              + "; "
              + advice);
    }
    told.forEach(notes);
  }

  /** Formats a count as "1 row" or "1,200 rows". */
  public static String rows(long count) {
    return String.format(Locale.ROOT, count == 1 ? "%,d row" : "%,d rows", count);
  }
}
