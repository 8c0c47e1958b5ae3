package io.freshet.cli.command;

import io.freshet.cli.audit.Audit;
import io.freshet.cli.audit.AuditPrinter;
import io.freshet.cli.audit.AuditResult;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.JobStart;
import io.freshet.core.policy.Policies;
import io.freshet.core.text.BadInputException;
import io.freshet.traces.recording.Recording;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code replay --audit}: feeds a recording to the job again and compares the commands. */
final class ReplayAudit {
  private static final List<String> INCOMPATIBLE_FLAGS =
      List.of("--slots", "--delay", "--report", "--csv", "--decisions", "--watch");

  private ReplayAudit() {}

  /** Returns the exit status, which is 1 if any command differs from the recorded one. */
  static int run(
      Subcommand command,
      Path file,
      @Nullable Fleet stated,
      ComparisonOptions options,
      boolean asJson) {
    for (String flag : INCOMPATIBLE_FLAGS) {
      if (command.spec.commandLine().getParseResult().hasMatchedOption(flag)) {
        throw new BadInputException(
            "--audit repeats the recorded run as it was; leave out " + flag);
      }
    }
    PrintWriter err = command.err();
    List<JobStart> starts = new Recording(file).starts();
    JobStart start = startOf(starts, stated, err);
    Fleet fleet = start.fleet();
    List<String> policies =
        options.namedPolicies().isEmpty()
            ? List.of(fleet.settings().policy())
            : options.namedPolicies();
    List<Integer> budgets = options.budgets(fleet);
    if (policies.size() * budgets.size() > 1) {
      throw new BadInputException("--audit runs one policy at one budget; name just one of each");
    }
    FleetSettings settings =
        fleet.settings().withPolicy(Policies.checkLive(policies.get(0))).withBudget(budgets.get(0));
    err.printf(
        "Running the recording through the Flink job, with the policy %s...%n", settings.policy());
    AuditResult verdict =
        Audit.run(file, new JobStart(fleet.with(settings), start.tolerance(), start.rule()));
    if (verdict.first() != null && starts.isEmpty() && settings.policy().equals("adaptive")) {
      // The recording does not name its release, so also try the adaptive policy of 0.1.0.
      AuditResult earlier =
          Audit.run(
              file, new JobStart(fleet.with(settings), start.tolerance(), JobStart.FIRST_RULE));
      verdict = earlier.first() == null ? earlier : verdict;
    }
    if (asJson) {
      AuditPrinter.printJson(command.out(), verdict);
    } else {
      AuditPrinter.printText(command.out(), verdict);
    }
    return verdict.first() == null ? 0 : 1;
  }

  /** The fleet to audit with. Recorded settings beat --fleet's, as flags may have changed them. */
  private static JobStart startOf(List<JobStart> starts, @Nullable Fleet stated, PrintWriter err) {
    if (starts.isEmpty()) {
      if (stated == null) {
        throw new BadInputException(
            "the recording does not say which fleet the job ran; name its file with --fleet");
      }
      return new JobStart(stated, MessageTimingLimits.DEFAULTS);
    }
    JobStart first = starts.get(0);
    if (!starts.stream().allMatch(first::equals)) {
      err.println(
          "note: the job was restarted with another fleet, other settings or another release; the"
              + " audit uses the first, so commands after that may differ");
    }
    return stated == null
        ? first
        : new JobStart(stated.with(first.fleet().settings()), first.tolerance(), first.rule());
  }
}
