package io.freshet.flink.options;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.text.FlagRangeCheck;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Flags that override the fleet file. */
public final class FleetOverrides {
  @Option(
      names = "--policy",
      paramLabel = "NAME",
      description = "In place of the fleet file's policy.")
  private @Nullable String policy;

  @Option(
      names = "--budget",
      paramLabel = "M",
      description = "In place of the fleet file's budget.")
  private @Nullable Integer budget;

  public Fleet applyTo(Fleet fleet) {
    FleetSettings settings =
        policy == null ? fleet.settings() : fleet.settings().withPolicy(PolicyNames.check(policy));
    return fleet.with(
        budget == null
            ? settings
            : settings.withBudget(
                (int) FlagRangeCheck.check("--budget", budget, 1, Limits.BUDGET)));
  }
}
