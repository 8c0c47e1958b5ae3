package io.freshet.core.message;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.List;
import java.util.Locale;

/** The job's topics. Each is named by a prefix, a dot and its {@link #suffix()}. */
public enum Topic {
  TICKS,
  RECEIPTS,
  SOURCES,
  COMMANDS,
  METRICS,
  REJECTS,
  /** The fleet and settings of each start of the job, so that a recording needs no fleet file. */
  STARTS;

  /** What gateways and operators write. The job also reads its own commands back. */
  public static final List<Topic> INPUTS = List.of(TICKS, RECEIPTS, SOURCES);

  public String suffix() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The topic that a name such as {@code freshet.ticks} ends in. */
  public static Topic ofName(String name) {
    String suffix = name.substring(name.lastIndexOf('.') + 1);
    for (Topic topic : values()) {
      if (topic.name().equalsIgnoreCase(suffix)) {
        return topic;
      }
    }
    throw new BadInputException(UserText.quoted(name) + " is not one of Freshet's topics");
  }
}
