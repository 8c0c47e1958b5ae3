package io.freshet.core.fleet;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.List;
import java.util.Locale;

/** The policies that a fleet file or a flag may name. */
public final class PolicyNames {
  public static final List<String> ALL =
      List.of(
          "adaptive",
          "whittle",
          "round-robin",
          "max-age",
          "max-weight",
          "random",
          "optimal",
          "intervals");

  private PolicyNames() {}

  /** Returns a policy's name in its standard spelling, or throws if there is no such policy. */
  public static String check(String name) {
    String standard = name.strip().toLowerCase(Locale.ROOT);
    if (!ALL.contains(standard)) {
      throw new BadInputException(
          "unknown policy " + UserText.quoted(name) + "; " + UserText.suggestion(standard, ALL));
    }
    return standard;
  }
}
