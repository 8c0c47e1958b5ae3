package io.freshet.analysis.comparison;

import io.freshet.core.text.Durations;
import io.freshet.core.text.NumberText;
import io.freshet.traces.ReportingInterval;
import io.freshet.traces.Trace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Warns when the result on a telemetry log depends more on an assumption (the slot length, or that
 * silent devices are still present) than on the budget. No budget is then recommended.
 */
final class AssumptionWarnings {
  /** Warns that the default slot is too short if a device reports once in this many slots. */
  private static final int MAX_SLOTS_PER_REPORT = 20;

  /** Warns that the default slot is too long if a device reports this many times in a slot. */
  private static final int MAX_REPORTS_PER_SLOT = 5;

  /** Warns if switched-off devices cause more than this share of the lowest possible cost. */
  private static final double MAX_ABSENCE_SHARE = 0.25;

  /** Silent devices get no warning if --absent-after is at most this many reporting intervals. */
  private static final int ACCEPTED_ABSENCE_GAPS = 30;

  private AssumptionWarnings() {}

  /** Returns a warning for each assumption that decides the result, and then the options to try. */
  static List<String> of(Trace trace, ReportingInterval interval, CostFloor floor) {
    String usual = Durations.exact(interval.usualGap());
    String absence = Durations.exact(interval.absence());
    double slotsPerReport = (double) interval.usualGap().toNanos() / trace.slotLength().nanos();
    List<String> warnings = new ArrayList<>();
    List<String> options = new ArrayList<>();
    if (interval.isSlotAssumed()
        && (slotsPerReport >= MAX_SLOTS_PER_REPORT || slotsPerReport * MAX_REPORTS_PER_SLOT <= 1)) {
      warnings.add(
          "The slot length decides this result: a device reports about every %s, and a slot is only assumed to last %s."
              .formatted(usual, trace.slotLength()));
      options.add("--slot-length " + usual);
    }
    Duration stated = interval.absentAfter();
    boolean isAnswered =
        stated != null
            && (stated.compareTo(interval.absence()) <= 0
                || stated.compareTo(interval.usualGap().multipliedBy(ACCEPTED_ABSENCE_GAPS)) <= 0);
    double share = isAnswered ? 0 : floor.shareOfAbsences();
    if (share > MAX_ABSENCE_SHARE) {
      warnings.add(
          "Absences decide this result: a device usually reports every %s, and gaps of over ten times its usual make up %s of the floor."
              .formatted(usual, NumberText.percent(share)));
      options.add("--absent-after " + absence);
    }
    if (!warnings.isEmpty()) {
      warnings.add(
          "So no budget is advised. Run it again with "
              + String.join(" ", options)
              + ", or with what is true of your fleet.");
    }
    return warnings;
  }
}
