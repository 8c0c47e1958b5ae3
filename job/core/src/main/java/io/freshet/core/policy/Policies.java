package io.freshet.core.policy;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The policies that can run live. */
public final class Policies {
  private static final Map<String, Function<SourceTable, Policy>> BY_NAME =
      new TreeMap<>(
          Map.of(
              "adaptive", AdaptivePolicy::new,
              "whittle", WhittlePolicy::new,
              "round-robin", RoundRobinPolicy::new,
              "max-age", MaxAgePolicy::new,
              "max-weight", MaxWeightPolicy::new));

  private Policies() {}

  public static boolean runsLive(String name) {
    return BY_NAME.containsKey(name);
  }

  /** Returns the name if the job can run that policy. */
  public static String checkLive(String name) {
    if (!runsLive(name)) {
      throw new BadInputException(
          "the policy "
              + UserText.quoted(name)
              + " is for simulate and replay only; the job runs one of: "
              + String.join(", ", BY_NAME.keySet()));
    }
    return name;
  }

  /** The heap that a policy takes for each unit of budget, beside its columns. */
  public static long historyBytes(String name) {
    return name.equals("max-weight") ? MaxWeightPolicy.HISTORY_BYTES : 0;
  }

  public static Policy create(String name, SourceTable sources) {
    if (name.equals(FirstRule.POLICY)) {
      return new FirstRulePolicy(sources);
    }
    return requireNonNull(BY_NAME.get(checkLive(name))).apply(sources);
  }
}
