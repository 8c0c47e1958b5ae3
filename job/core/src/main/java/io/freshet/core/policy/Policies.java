package io.freshet.core.policy;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.Map;
import java.util.TreeMap;

/** The policies that can run live. */
public final class Policies {
  private static final Map<String, PolicyFactory> BY_NAME =
      new TreeMap<>(
          Map.<String, PolicyFactory>of(
              "adaptive", AdaptivePolicy::new,
              "whittle", WhittlePolicy::new,
              "round-robin", RoundRobinPolicy::new,
              "max-age", MaxAgePolicy::new,
              "max-weight", new MaxWeightPolicy.Factory()));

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

  public static PolicyFactory named(String name) {
    return requireNonNull(BY_NAME.get(checkLive(name)));
  }
}
