package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** Counts the rows that were used, and those that were not and why, so that none is lost unseen. */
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

  /** The lines from now on are those of one of several files. */
  public void beginFile(String name) {
    files.add(name);
  }

  /** A line of the present file, as a number that grows through all the files. */
  public long globalLine(long line) {
    return ((long) files.size() << LINE_BITS) + line;
  }

  /** "line 7", or "line 7 of a.csv". */
  public String describe(long globalLine) {
    int file = (int) (globalLine >> LINE_BITS);
    return "line "
        + (globalLine & ((1L << LINE_BITS) - 1))
        + (file == 0 ? "" : " of " + files.get(file - 1));
  }

  /** How many rows were skipped for lack of something. */
  public long lackOf(String what) {
    Finding finding = findings.get("skipped for lack of " + what);
    return finding == null ? 0 : finding.rows;
  }

  public void used() {
    used++;
  }

  /** A row is skipped because it lacks something, such as "a time". */
  public void lacking(long line, String what) {
    remark(line, "skipped for lack of " + what);
  }

  /** A row is skipped because of a value, such as "an unreadable time". */
  public void unreadable(long line, String what, String value) {
    unreadable++;
    findings.computeIfAbsent(
            "skipped for " + what,
            key -> new Finding(describe(globalLine(line)) + ": " + UserText.quoted(value)))
        .rows++;
  }

  /** Something to tell of a row, worded to follow "3 rows". */
  public void remark(long line, String remark) {
    findings.computeIfAbsent(remark, key -> new Finding(describe(globalLine(line)))).rows++;
  }

  /**
   * Tells what was found. Refuses the file if most of it could not be read, since a result from the
   * rest would mislead.
   *
   * @param advice what readable rows look like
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

  /** "1 row" or "1,200 rows". */
  public static String rows(long count) {
    return String.format(Locale.ROOT, count == 1 ? "%,d row" : "%,d rows", count);
  }
}
