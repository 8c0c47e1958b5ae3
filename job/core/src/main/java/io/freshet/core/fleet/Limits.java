package io.freshet.core.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;

/** The limits that Freshet states and enforces. */
public final class Limits {
  public static final int SOURCES = 10_000_000;
  public static final int BUDGET = 4096;
  public static final int SIZE = 4096;

  /** The most units of budget that a miss or a measured poll can take. */
  public static final int AIRTIME = 65_535;

  public static final int MIN_INTERVAL = 1_000_000_000;
  public static final int ID_BYTES = 128;
  public static final int MESSAGE_BYTES = 1 << 20;
  public static final int POLL_TIMEOUT = 100_000;

  /** How many messages of one kind a cell holds while they wait for their slot. */
  public static final int WAITING_MESSAGES = 5_000_000;

  /** The last slot number that every JSON reader holds exactly. */
  public static final long SLOT = (1L << 53) - 1;

  private Limits() {}

  /** Returns the id of a source or cell, or throws if it is empty, too long or not Unicode. */
  public static String checkId(String name, String id) {
    if (id.isEmpty()) {
      throw new BadInputException(name + " is empty; give it a name");
    }
    byte[] bytes = id.getBytes(UTF_8);
    if (bytes.length > ID_BYTES) {
      throw new BadInputException(
          name
              + " "
              + UserText.quoted(id)
              + " takes "
              + bytes.length
              + " bytes; shorten it to "
              + ID_BYTES);
    }
    if (bytes.length != id.length() || id.indexOf('?') >= 0) {
      if (!UTF_8.newEncoder().canEncode(id)) {
        throw new BadInputException(
            name + " " + UserText.quoted(id) + " has half a surrogate pair; use whole characters");
      }
    }
    return id;
  }
}
