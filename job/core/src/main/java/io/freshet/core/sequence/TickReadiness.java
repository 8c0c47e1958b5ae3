package io.freshet.core.sequence;

import io.freshet.core.fleet.MessageTolerance;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.SlotPlanner;

/** What the first tick in a cell's queue still waits for, and for how long. */
final class TickReadiness {
  /** The command is the job's own and sure to come, so a short grace time does not apply to it. */
  private static final long LEAST_COMMAND_WAIT = MessageTolerance.DEFAULTS.graceMillis();

  /** How long a tick waits for earlier ones that may be in another partition. */
  private static final long OVERTAKEN_WAIT = 5000;

  private final SequencerSettings job;
  private final SlotPlanner planner;
  private final CellMembership members;
  private final TickQueue ticks;
  private final ReceiptBuffer receipts;
  private final CommandBuffer commands;

  /** Whether no source has come or gone since the oldest receipt that waits was let in. */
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

  boolean isReady(Tick tick) {
    return !lacksCommand(tick)
        && !mayLackEarlierTicks()
        && members.changes.countFor(tick.slot()) >= tick.changes()
        && hasReceipts(tick);
  }

  /** In a backlog the tick came long ago, so each wait counts from the last sign of progress. */
  long deadlineOf(Tick tick, long since) {
    long grace = job.tolerance().graceMillis();
    if (mayLackEarlierTicks()) {
      return Math.max(since, commands.lastProgressAt()) + OVERTAKEN_WAIT;
    }
    if (lacksCommand(tick)) {
      return Math.max(since, commands.lastProgressAt()) + Math.max(grace, LEAST_COMMAND_WAIT);
    }
    return Math.max(since, receipts.lastArrivalBefore(tick.slot())) + grace;
  }

  String describeMissing(Tick tick) {
    if (mayLackEarlierTicks()) {
      return "the ticks before it, which may be in another partition";
    }
    if (lacksCommand(tick)) {
      return "the last command, which did not come back from Kafka and is taken as ignored";
    }
    return hasReceipts(tick)
        ? "some of the " + tick.changes() + " source changes that it announced"
        : "some of the " + tick.receipts() + " receipts that it announced";
  }

  boolean mayLackEarlierTicks() {
    return ticks.mayLackEarlier(job.severalPartitions());
  }

  private boolean lacksCommand(Tick tick) {
    return !tick.ignored() && commands.isMissing();
  }

  /** Receipts whose source was removed while they waited do not count. */
  private boolean hasReceipts(Tick tick) {
    long from = planner.hasStarted() ? planner.lastSlot() : tick.slot() - 1;
    return receipts.holdsAtLeast(
        tick.receipts(),
        from,
        tick.slot(),
        receipt -> receiptsAreCurrent || !planner.hasStarted() || members.roster.admits(receipt));
  }
}
