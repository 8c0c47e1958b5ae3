package io.freshet.gateway.clock;

import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.device.DeviceAnswer;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Runs the slots of a cell whose link carries one request at a time.
 *
 * <p>Slots follow the wall clock, and the job's commands feed a {@link BusQueue}. A command's last
 * poll overdraws its slot, so the line still has work while the next command goes round through
 * Kafka. When the queue backs up, as it does behind a miss, slots pass without a tick. The job pays
 * off its debt with the budget of such slots, so the time of a miss is charged only once.
 *
 * <p>If the line is free and a command is overdue, the gateway chooses a device by itself.
 */
final class BusClock implements CellClock {
  /** A tick waits this long for the last one's command, unless the command wait is longer. */
  private static final long COMMAND_GIVE_UP_NANOS = Duration.ofSeconds(1).toNanos();

  /** The share by which a tick lowers its budget to shorten the queue. */
  private static final float QUEUE_DRAIN_SHARE = 0.125f;

  private final CellDevices devices;
  private final ClockSettings settings;
  private final Transport transport;
  private final JobChannel job;
  private final long slotNanos;
  private final ReceiptSender receipts;
  private final PollTracker tracker;
  private final BusQueue queue;
  private final MissedCommands missedCommands;

  private long slot;
  private long slotStartNanos;
  private long slotsRun;
  private long polls;

  private long tickSlot;
  private long tickNanos;
  private boolean awaitsCommand;
  private boolean followedCommand;
  private long commandOverdueNanos;

  /** Whether the last command found polls of the one before still waiting for the line. */
  private boolean cameEarly;

  private boolean sentLastTick;
  private boolean finished;

  BusClock(CellDevices devices, ClockSettings settings, Transport transport, JobChannel job) {
    this.devices = devices;
    this.settings = settings;
    this.transport = transport;
    this.job = job;
    this.slotNanos = settings.timing().slotLength().toNanos();
    this.receipts = new ReceiptSender(job, id -> !finished && devices.has(id));
    this.tracker =
        new PollTracker(settings, receipts, new AirtimeMeter(settings, devices)::unitsOf);
    this.queue = new BusQueue(devices, settings, transport);
    this.missedCommands = new MissedCommands(devices.cell);
  }

  @Override
  public void start(Tick tick, boolean isRestart, long now) {
    slot = tick.slot();
    slotStartNanos = now;
    slotsRun = 1;
    commandOverdueNanos = now + settings.timing().commandWait().toNanos();
    if (isRestart) {
      devices.all().forEach(device -> queue.intervals.assumePolled(device, slot, now));
    }
    applySourceChanges();
    sendTick(tick, now);
  }

  @Override
  public void onCommand(Command command, long now) {
    if (command.slot() != tickSlot || !awaitsCommand) {
      return;
    }
    awaitsCommand = false;
    missedCommands.onCommand(slot);
    cameEarly = queue.hasWaiting() && !command.polls().isEmpty();
    followedCommand = transport.isUp(devices.cell) && queue.add(command, slot, now);
    if (followedCommand) {
      commandOverdueNanos = slotStartNanos + slotNanos + settings.timing().commandWait().toNanos();
    }
    advance(now);
  }

  @Override
  public @Nullable Receipt onAnswer(
      DeviceAnswer answer, long arrivalNanos, long now, long nowEpochMillis) {
    followClock(now);
    Receipt receipt = tracker.onAnswer(answer, now, nowEpochMillis);
    if (queue.isOnLine(answer.device()) && !tracker.hasOpenPoll(answer.device())) {
      queue.endPoll(answer.hasData(), now);
    }
    return receipt;
  }

  @Override
  public long deadlineNanos() {
    if (finished) {
      return Long.MAX_VALUE;
    }
    return Math.min(
        slotStartNanos + slotNanos,
        queue.isBusy() ? timeoutNanos() : queue.nextChanceNanos(commandOverdueNanos));
  }

  private long timeoutNanos() {
    return transport.reportsMisses()
        ? Long.MAX_VALUE
        : queue.busySinceNanos() + settings.timing().requestTimeout().toNanos();
  }

  @Override
  public void advance(long now) {
    followClock(now);
    if (queue.isBusy() && now >= timeoutNanos()) {
      Device device = queue.endPoll(false, now);
      if (tracker.hasOpenPoll(device)) {
        tracker.reportMiss(device, now);
        devices.registry.onTimeout(device);
      }
    }
    if (finished || queue.isBusy()) {
      return;
    }
    if (!transport.isUp(devices.cell)) {
      // The job counts these polls as in flight, and would charge each a whole miss.
      queue
          .clear()
          .forEach(
              device ->
                  receipts.send(Receipt.of(devices.cell, slot, device.id(), false).withSize(0)));
    }
    boolean mayChoose = now >= commandOverdueNanos && !sentLastTick && settings.budget() > 0;
    Device next = queue.startNext(slot, now, mayChoose && transport.isUp(devices.cell));
    if (next != null) {
      tracker.onPollSent(next, slot, now);
      transport.poll(next, slot);
      polls++;
    }
  }

  /** Moves to the slot that the clock is in, and sends its tick if the line is ready for more. */
  private void followClock(long now) {
    long passed = (now - slotStartNanos) / slotNanos;
    if (passed == 0 || finished) {
      return;
    }
    slot += passed;
    slotsRun += passed;
    slotStartNanos += passed * slotNanos;
    applySourceChanges();
    if (awaitsCommand
        && now - tickNanos
            >= Math.max(COMMAND_GIVE_UP_NANOS, settings.timing().commandWait().toNanos())) {
      awaitsCommand = false;
      missedCommands.onMissed(tickSlot);
    }
    if (awaitsCommand || queue.isBackedUp(slot, now) || sentLastTick) {
      finished = sentLastTick && !awaitsCommand && !queue.isBusy() && !queue.hasWaiting();
      tracker.moveTo(slot, slotStartNanos);
      return;
    }
    OptionalLong jobsSlot = job.resumeAfter(devices.cell, slot);
    slot = jobsSlot.orElse(slot);
    Tick tick = Tick.of(devices.cell, slot, jobsSlot.isPresent() ? 0 : receipts.sentSinceTick());
    sendTick(followedCommand ? tick : tick.asIgnored(), now);
  }

  private void applySourceChanges() {
    for (Device removed : devices.advanceTo(slot)) {
      queue.forget(removed);
      tracker.forget(removed);
    }
  }

  private void sendTick(Tick tick, long now) {
    sentLastTick = slotsRun >= settings.slotsToRun();
    // While the link is down the budget is 0, or the job would take every polled device for dead.
    Tick sent = tick.withBudget(transport.isUp(devices.cell) ? budgetOfNextTick() : 0);
    job.send(sentLastTick ? sent.withMetrics() : sent);
    tracker.beginSlot(slot, slotStartNanos);
    tickSlot = slot;
    tickNanos = now;
    awaitsCommand = true;
    followedCommand = false;
    cameEarly = false;
  }

  /**
   * The gaps between polls are charged to nobody, so the queue would slowly grow, and each poll
   * would be chosen from older ages. A slightly lower budget drains it.
   */
  private int budgetOfNextTick() {
    int budget = settings.budget();
    return cameEarly ? budget - Math.round(budget * QUEUE_DRAIN_SHARE) : settings.tickBudget();
  }

  @Override
  public boolean isFinished() {
    return finished;
  }

  @Override
  public GatewayTotals totals() {
    long slots = Math.min(slotsRun, settings.slotsToRun());
    return new GatewayTotals(slots, polls, receipts.deliveredInAll(), missedCommands.total());
  }
}
