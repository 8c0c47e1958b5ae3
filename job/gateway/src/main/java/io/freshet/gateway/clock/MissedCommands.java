package io.freshet.gateway.clock;

import io.freshet.core.text.UserText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts a cell's ticks whose command did not come in time, and logs when the job goes and returns.
 */
final class MissedCommands {
  private static final Logger LOG = LoggerFactory.getLogger(MissedCommands.class);
  private static final int IN_A_ROW_TO_WARN = 3;

  private final String cell;
  private long inARow;
  private long total;

  MissedCommands(String cell) {
    this.cell = cell;
  }

  void onMissed(long slot) {
    total++;
    if (++inARow == IN_A_ROW_TO_WARN) {
      LOG.warn(
          "No command in time for cell {} at slot {}: polling round-robin until one comes. Is the"
              + " job running with this fleet?",
          UserText.quoted(cell),
          slot);
    }
  }

  void onCommand(long slot) {
    if (inARow >= IN_A_ROW_TO_WARN) {
      LOG.info("Cell {} follows the job again from slot {}", UserText.quoted(cell), slot);
    }
    inARow = 0;
  }

  long total() {
    return total;
  }
}
