package io.freshet.core.sequence;

import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.SlotPlanner;

/** What the first tick in a cell's queue still waits for, and for how long. */
final class TickReadiness {
  enum Missing {
    EARLIER_TICKS,
    LAST_COMMAND,
    RECEIPTS,
    SOURCE_CHANGES,
    NOTHING
  }

  /**
   * The last command is waited for at least this long, even under a short grace time, since the job
   * wrote it and it is sure to come.
   */
  private static final long LEAST_COMMAND_WAIT_MILLIS = MessageTimingLimits.DEFAULTS.graceMillis();

  /** How long a tick waits for earlier ones that may be in another partition. */
  private static final long EARLIER_TICKS_WAIT_MILLIS = 5000;

  private final SequencerSettings job;
  private final SlotPlanner planner;
  private final CellMembership members;
  private final TickQueue ticks;
  private final ReceiptBuffer receipts;
  private final CommandBuffer commands;

  /** Whether no source was added or removed since the oldest waiting receipt was admitted. */
  private boolean receiptsAreCurrent;

  TickReadiness(
      SequencerSettings job,
      SlotPlanner planner,
      CellMembership members,
      TickQueue ticks,
      ReceiptBuffer receipts,
      CommandBuffer commands) {
    this.job = job;
    this.planner = planner;
    this.members = members;
    this.ticks = ticks;
    this.receipts = receipts;
    this.commands = commands;
  }

  void onSourceChange() {
    receiptsAreCurrent = false;
  }

  void onSlotDecided(int waitingReceipts) {
    receiptsAreCurrent |= members.isSettled() && waitingReceipts == 0;
  }

  /** The first thing that a tick still waits for. */
  Missing missingFor(Tick tick) {
    if (ticks.mayLackEarlier(job.severalPartitions())) {
      return Missing.EARLIER_TICKS;
    }
    if (!tick.ignored() && commands.isMissing()) {
      return Missing.LAST_COMMAND;
    }
    if (!hasReceipts(tick)) {
      return Missing.RECEIPTS;
    }
    return members.changes.countFor(tick.slot()) < tick.changes()
        ? Missing.SOURCE_CHANGES
        : Missing.NOTHING;
  }

  /**
   * When to stop waiting for the messages that a tick lacks. In a backlog the tick came long ago,
   * so the wait counts from the last progress, such as the arrival of a receipt or a command.
   */
  long deadlineMillis(Tick tick, long sinceMillis) {
    long graceMillis = job.tolerance().graceMillis();
    long progressMillis = Math.max(sinceMillis, commands.lastProgressMillis());
    return switch (missingFor(tick)) {
      case EARLIER_TICKS -> progressMillis + EARLIER_TICKS_WAIT_MILLIS;
      case LAST_COMMAND -> progressMillis + Math.max(graceMillis, LEAST_COMMAND_WAIT_MILLIS);
      default -> Math.max(sinceMillis, receipts.lastArrivalBefore(tick.slot())) + graceMillis;
    };
  }

  String describeMissing(Tick tick) {
    return switch (missingFor(tick)) {
      case EARLIER_TICKS -> "the ticks before it, which may be in another partition";
      case LAST_COMMAND -> "the last command, which has not come back from Kafka";
      case RECEIPTS -> announced(tick.receipts(), "receipt");
      default -> announced(tick.changes(), "source change");
    };
  }

  private static String announced(int count, String what) {
    return (count == 1 ? "the " + what : "some of the " + count + " " + what + "s")
        + " that it announced";
  }

  /**
   * Whether as many receipts have come as the tick says were published before it. Those of a source
   * that was removed meanwhile do not count.
   */
  private boolean hasReceipts(Tick tick) {
    long from = planner.hasStarted() ? planner.lastSlot() : tick.slot() - 1;
    return receipts.holdsAtLeast(
        tick.receipts(),
        from,
        tick.slot(),
        receipt -> receiptsAreCurrent || !planner.hasStarted() || members.roster.admits(receipt));
  }
}
