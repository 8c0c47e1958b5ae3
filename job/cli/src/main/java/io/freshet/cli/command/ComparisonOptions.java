package io.freshet.cli.command;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.text.FlagRangeCheck;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code replay} and {@code simulate} that choose the policies and budgets. */
final class ComparisonOptions {
  @Option(
      names = "--policy",
      split = ",",
      paramLabel = "NAME",
      description =
          "Some of adaptive, whittle, round-robin, max-age, max-weight, intervals, random and"
              + " optimal. Default: all that apply.")
  private @Nullable List<String> policies;

  @Option(
      names = "--budget",
      split = ",",
      paramLabel = "M",
      description =
          "Budget a slot in each cell; several, as in 1,2,4,8, are compared. Default: the fleet's.")
  private @Nullable List<Integer> budgets;

  @Option(
      names = "--delay",
      paramLabel = "D",
      description = "Slots that a receipt takes to arrive. Default: 0.")
  private int delay;

  @Option(
      names = "--seed",
      paramLabel = "S",
      defaultValue = "1",
      description = "Of everything that is drawn. Default: ${DEFAULT-VALUE}.")
  private long seed;

  long seed() {
    return seed;
  }

  int delay() {
    return delay;
  }

  /** Refuses bad values early, before the time is spent on reading a trace. */
  void check() {
    namedPolicies();
    if (budgets != null) {
      budgets.forEach(budget -> FlagRangeCheck.check("--budget", budget, 1, Limits.BUDGET));
    }
    FlagRangeCheck.check("--delay", delay, 0, Limits.POLL_TIMEOUT);
  }

  /** The policies that {@code --policy} names, or an empty list if the flag was not given. */
  List<String> namedPolicies() {
    return policies == null
        ? List.of()
        : policies.stream().map(PolicyNames::check).distinct().toList();
  }

  boolean hasBudgets() {
    return budgets != null && !budgets.isEmpty();
  }

  List<Integer> budgets(Fleet fleet) {
    return budgets == null || budgets.isEmpty()
        ? List.of(fleet.settings().budget())
        : budgets.stream().distinct().toList();
  }
}
