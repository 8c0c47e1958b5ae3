package io.freshet.gateway.clock;

import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.BudgetAccount;
import io.freshet.gateway.device.DeviceAnswer;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.Transport;
import io.freshet.gateway.transport.Transport.Stall;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs the slots of a cell whose link carries many polls at once. A slot begins with a tick to the
 * job. It then polls all the devices that the job commands, or falls back to round-robin if no
 * command comes in time. At its end, the polls that have timed out are reported as misses.
 */
final class BatchClock implements CellClock {

  private final String cell;
  private final CellDevices devices;
  private final ClockSettings settings;
  private final SlotTiming timing;
  private final long slotNanos;
  private final Transport transport;
  private final JobChannel scheduler;
  private final MinIntervals intervals;
  private final PollPacer pacer;
  private final MissedCommands missedCommands;
  private final ReceiptSender receipts;
  private final PollTracker tracker;
  private final BudgetAccount account = new BudgetAccount();
  private Stall lastStall = Stall.NONE;

  private long slot;
  private long slotStartNanos;
  private long tickNanos;
  private int slotBudget;
  private boolean pollsChosen;
  private boolean choseNobody;
  private long lastPollNanos;
  private boolean ignoredCommand;

  /**
   * Whether the gateway, not the job, chose the last polls. If they exceeded the slot's budget, the
   * job does not know that the next slots have less to spend.
   */
  private boolean debtUnknownToJob;

  private boolean finished;

  private long slotsRun;
  private long polls;

  BatchClock(
      CellDevices devices, ClockSettings settings, Transport transport, JobChannel scheduler) {
    this.cell = devices.cell;
    this.devices = devices;
    this.settings = settings;
    this.timing = settings.timing();
    this.slotNanos = timing.slotLength().toNanos();
    this.transport = transport;
    this.scheduler = scheduler;
    this.intervals = new MinIntervals(timing);
    this.pacer = new PollPacer(settings, intervals);
    this.missedCommands = new MissedCommands(cell);
    this.receipts = new ReceiptSender(scheduler, id -> !finished && devices.has(id));
    this.tracker = new PollTracker(settings, receipts, heldNanos -> Receipt.UNMEASURED);
  }

  @Override
  public void start(Tick tick, boolean isRestart, long now) {
    beginSlot(tick, now, now);
    if (isRestart) {
      devices.all().forEach(device -> intervals.assumePolled(device, slot, now));
    }
  }

  private void beginSlot(Tick tick, long startNanos, long now) {
    // While the link is down the budget is 0, or the job would take every polled device for dead.
    boolean linkIsUp = checkLink();
    int available = account.open(settings.budget(), slotsRun == 0 ? 0 : tick.slot() - slot - 1);
    slot = tick.slot();
    slotStartNanos = startNanos;
    tickNanos = timing.lockStep() ? now : startNanos;
    slotBudget = linkIsUp ? available : 0;
    pollsChosen = false;
    for (Device removed : devices.advanceTo(slot)) {
      tracker.forget(removed);
      pacer.forget(removed);
    }
    boolean jobMustBeTold = !linkIsUp || (debtUnknownToJob && available < settings.budget());
    Tick sent = tick.withBudget(jobMustBeTold ? slotBudget : settings.tickBudget());
    scheduler.send(++slotsRun == settings.slotsToRun() ? sent.withMetrics() : sent);
    tracker.beginSlot(slot, startNanos);
  }

  /**
   * Returns whether polls can go out. When a network stall ends, the polls that it delayed are
   * charged to the budget again.
   */
  private boolean checkLink() {
    boolean isUp = transport.isUp(cell);
    Stall stall = transport.lastStall();
    if (!stall.equals(lastStall)) {
      lastStall = stall;
      long heldUnits = intervals.redatePollsHeldBy(stall);
      if (heldUnits > 0
          && !timing.lockStep()
          && stall.untilNanos() - stall.fromNanos() > slotNanos) {
        // The delayed polls reached the devices in this slot, so no more may be sent in it.
        account.spend(heldUnits + settings.budget());
        debtUnknownToJob = true;
        return false;
      }
    }
    return isUp;
  }

  @Override
  public void onCommand(Command command, long now) {
    if (command.slot() != slot || pollsChosen || isSlotOver(now)) {
      return;
    }
    missedCommands.onCommand(slot);
    boolean linkIsUp = checkLink();
    // The job does not know of polls that the gateway chose itself, so it may command a device
    // within its minInterval. That device is skipped, and its budget goes to others, round-robin.
    Set<Device> chosen = new LinkedHashSet<>();
    long skippedUnits = 0;
    for (Command.Poll poll : command.polls()) {
      Device device = devices.commanded(poll.source(), slot + settings.fleet().pollTimeout());
      if (pacer.allows(device, slot, latestSendNanos(now), /* commanded= */ true)) {
        chosen.add(device);
      } else {
        skippedUnits += poll.size();
      }
    }
    long spare = Math.min(skippedUnits, slotBudget - (command.units() - skippedUnits));
    chosen.addAll(
        devices.nextInLine(spare, device -> !chosen.contains(device) && isFree(device, now)));
    ignoredCommand = skippedUnits > 0 || !linkIsUp;
    poll(linkIsUp ? chosen : Set.of(), now);
  }

  @Override
  public @Nullable Receipt onAnswer(
      DeviceAnswer answer, long arrivalNanos, long now, long nowEpochMillis) {
    if (isSlotOver(arrivalNanos)) {
      advance(now);
    }
    moveTrackerTo(now);
    return tracker.onAnswer(answer, now, nowEpochMillis);
  }

  @Override
  public long deadlineNanos() {
    return finished ? Long.MAX_VALUE : Math.min(slotDeadlineNanos(), pacer.deadlineNanos());
  }

  /** When to stop waiting for the command or, once the polls are chosen, when the slot ends. */
  private long slotDeadlineNanos() {
    if (!pollsChosen) {
      return tickNanos + timing.commandWait().toNanos();
    }
    if (timing.lockStep() && pacer.deadlineNanos() != Long.MAX_VALUE) {
      return Long.MAX_VALUE;
    }
    // With --lock-step, a slot ends when its polls are answered or time out. A slot with no polls
    // also waits for the timeout, or the gateway would spin.
    return timing.lockStep() && (choseNobody || tracker.hasOpenPolls())
        ? Math.max(slotStartNanos + slotNanos, lastPollNanos + timing.answerTimeout().toNanos())
        : slotStartNanos + slotNanos;
  }

  @Override
  public void advance(long now) {
    if (finished) {
      return;
    }
    if (!pollsChosen && now >= slotDeadlineNanos()) {
      fallBackToRoundRobin(now);
    }
    if (now >= pacer.deadlineNanos()) {
      if (checkLink()) {
        sendDuePolls(now);
      } else {
        pacer.dropQueued();
      }
    }
    if (pollsChosen && now >= slotDeadlineNanos()) {
      endSlot(now);
    }
  }

  @Override
  public boolean isFinished() {
    return finished;
  }

  @Override
  public GatewayTotals totals() {
    return new GatewayTotals(slotsRun, polls, receipts.deliveredInAll(), missedCommands.total());
  }

  private void fallBackToRoundRobin(long now) {
    ignoredCommand = true;
    missedCommands.onMissed(slot);
    int budget = isSlotOver(now) || !checkLink() ? 0 : slotBudget;
    poll(devices.nextInLine(budget, device -> isFree(device, now)), now);
  }

  private boolean isFree(Device device, long now) {
    return !tracker.hasOpenPoll(device)
        && !pacer.isQueued(device)
        && pacer.allows(device, slot, latestSendNanos(now), /* commanded= */ false);
  }

  private void poll(Collection<Device> chosen, long now) {
    pollsChosen = true;
    lastPollNanos = now;
    choseNobody = chosen.isEmpty();
    for (Device device : chosen) {
      devices.moveToEndOfLine(device);
      account.spend(device.rules().size());
      debtUnknownToJob = ignoredCommand;
      pacer.queue(device, slot, now);
    }
    sendDuePolls(now);
  }

  private void sendDuePolls(long now) {
    for (PollPacer.QueuedPoll due : pacer.takeDue(now)) {
      // While its poll was queued, the source may have become a push source, which is not polled.
      if (!due.device().rules().push()) {
        tracker.onPollSent(due.device(), due.slot(), now);
        transport.poll(due.device(), due.slot());
        lastPollNanos = now;
        polls++;
      }
    }
  }

  private void endSlot(long now) {
    moveTrackerTo(now);
    tracker.reportTimeouts(now, !transport.reportsMisses()).forEach(devices.registry::onTimeout);
    finished = slotsRun == settings.slotsToRun();
    if (finished) {
      return;
    }
    // Slot numbers follow the clock: they do not drift, and after a long slot some are skipped.
    long passed = Math.max(1, wholeSlotsSinceStart(now));
    Tick next = Tick.of(cell, slot + passed, receipts.sentSinceTick());
    OptionalLong jobsSlot = scheduler.resumeAfter(cell, next.slot());
    if (jobsSlot.isPresent()) {
      // The job wants a later slot, and would reject receipts for polls from before that jump.
      tracker.dropOpenPolls();
      pacer.dropQueued();
      next = Tick.of(cell, jobsSlot.getAsLong(), 0).asIgnored();
    }
    long clockNanos = settings.clockSlotLength().toNanos();
    long startNanos = clockNanos == 0 ? now : Math.min(now, slotStartNanos + passed * clockNanos);
    beginSlot(ignoredCommand ? next.asIgnored() : next, startNanos, now);
  }

  private long wholeSlotsSinceStart(long now) {
    long clockNanos = settings.clockSlotLength().toNanos();
    return clockNanos == 0 ? 0 : (now - slotStartNanos) / clockNanos;
  }

  /** A lock-step slot may outlast several by the clock. Its receipts then name the last of them. */
  private void moveTrackerTo(long now) {
    long later = wholeSlotsSinceStart(now) - 1;
    if (timing.lockStep() && later > 0) {
      tracker.moveTo(slot + later, slotStartNanos + later * settings.clockSlotLength().toNanos());
    }
  }

  /** The time by which a poll of this slot must have gone out. */
  private long latestSendNanos(long now) {
    return (timing.lockStep() ? now + 1 : slotStartNanos) + slotNanos;
  }

  private boolean isSlotOver(long nanos) {
    return !timing.lockStep() && nanos - slotStartNanos >= slotNanos;
  }
}
