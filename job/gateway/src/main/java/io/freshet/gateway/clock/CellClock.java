package io.freshet.gateway.clock;

import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.BudgetAccount;
import io.freshet.core.text.UserText;
import io.freshet.gateway.device.Answer;
import io.freshet.gateway.device.Device;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The slots of one cell. Each begins with a tick, polls once, by its command or else round-robin,
 * and ends with the misses that are due. The caller passes in the time, in nanoseconds from any
 * origin, and calls {@link #advance} by {@link #deadline()}.
 */
public final class CellClock {
  private static final Logger LOG = LoggerFactory.getLogger(CellClock.class);

  /** One late command is no news. */
  private static final int FALLBACKS_TO_WARN = 3;

  private record Flight(long slot, long sentAt) {}

  private final String cell;
  private final Members members;
  private final Plan plan;
  private final Timing timing;
  private final GatewayIo wires;
  private final Pacer pacer;
  private final Receipts receipts;
  private final SlotTimes times;
  private final Map<Device, Flight> inFlight = new LinkedHashMap<>();
  private final BudgetAccount airtime = new BudgetAccount();
  private GatewayIo.Stall lastStall = GatewayIo.Stall.NONE;
  private long slot;
  private long beganAt;
  private int budget;
  private boolean hasPolled;
  private long polledAt;
  private boolean idle;
  private boolean ignoredCommand;

  /** Whether the last polls were not the job's, so that it does not know of their debt. */
  private boolean polledUnasked;

  private boolean finished;
  private long fallbacksInARow;
  private long slots;
  private long polls;
  private long fallbackSlots;

  public CellClock(String cell, Members members, Plan plan, GatewayIo wires) {
    this.cell = cell;
    this.members = members;
    this.plan = plan;
    this.timing = plan.timing();
    this.wires = wires;
    this.pacer = new Pacer(plan);
    this.receipts = new Receipts(wires);
    this.times = new SlotTimes(timing);
  }

  /**
   * Begins the first slot. If the cell {@code hasPast}, an earlier gateway may just have polled
   * anyone.
   */
  public void start(Tick tick, boolean hasPast, long now) {
    begin(tick, now);
    if (hasPast) {
      members.all().forEach(device -> pacer.assumePolled(device, slot, now));
    }
  }

  private void begin(Tick tick, long now) {
    // With the MQTT broker away nobody is polled, so that nobody comes to look dead.
    boolean reachable = reachesDevices();
    int available = airtime.open(plan.budget(), slots == 0 ? 0 : tick.slot() - slot - 1);
    slot = tick.slot();
    beganAt = now;
    times.began(slot, now);
    hasPolled = false;
    members.advanceTo(
        slot,
        device -> {
          inFlight.remove(device);
          pacer.forget(device);
        });
    budget = reachable ? available : 0;
    boolean jobMustBeTold = !reachable || (polledUnasked && available < plan.budget());
    Tick sent = tick.withBudget(jobMustBeTold ? budget : plan.tickBudget());
    wires.send(++slots == plan.slots() ? sent.withMetrics() : sent);
    receipts.open(slot, members::has);
  }

  /** Polls that a stall held up reach the devices at its end, and are charged for again then. */
  private boolean reachesDevices() {
    boolean reachable = wires.reachesDevices();
    GatewayIo.Stall stall = wires.lastStall();
    if (!stall.equals(lastStall)) {
      lastStall = stall;
      long units = pacer.restartAfter(stall);
      if (units > 0
          && !timing.lockStep()
          && stall.until() - stall.from() > timing.slotLength().toNanos()) {
        // They came at some point in this slot, so the rest of its budget is forfeit too.
        airtime.spend(units + plan.budget());
        polledUnasked = true;
        return false;
      }
    }
    return reachable;
  }

  /** Acts on the first command for the current slot, if it is in time, and on no other. */
  public void onCommand(Command command, long now) {
    if (command.slot() != slot || hasPolled || isOver(now)) {
      return;
    }
    if (fallbacksInARow >= FALLBACKS_TO_WARN) {
      LOG.info("Cell {} follows the job again from slot {}", UserText.quoted(cell), slot);
    }
    fallbacksInARow = 0;
    boolean reachable = reachesDevices();
    // The job may not know of a poll that the gateway made by itself. Others then stand in.
    Set<Device> chosen = new LinkedHashSet<>();
    long withheld = 0;
    for (Command.Poll poll : command.polls()) {
      Device device = members.commanded(poll.source(), slot + plan.settings().pollTimeout());
      if (pacer.allows(device, slot, endAfter(now), true)) {
        chosen.add(device);
      } else {
        withheld += poll.size();
      }
    }
    long spare = Math.min(withheld, budget - (command.units() - withheld));
    chosen.addAll(
        members.nextInLine(spare, device -> !chosen.contains(device) && isFree(device, now)));
    ignoredCommand = withheld > 0 || !reachable;
    poll(reachable ? chosen : Set.of(), now);
  }

  /** Reports a message, and returns its receipt if it holds data that can be dated. */
  public @Nullable Receipt onAnswer(Device device, Answer answer, long arrivedAt, long now) {
    if (isOver(arrivedAt)) {
      advance(now);
    }
    Flight flight = inFlight.get(device);
    if (!answer.good()) {
      if (flight != null && (answer.polled() == Answer.NONE || answer.polled() == flight.slot())) {
        inFlight.remove(device);
        report(new Receipt(cell, slot, device.id(), false, flight.slot(), flight.slot()));
      }
      return null;
    }
    Receipt receipt =
        device.receiptFor(
            answer,
            slot,
            plan.settings().pollTimeout(),
            stamp -> times.slotOf(stamp, now, wires.epochMillisAt(now)));
    if (receipt == null) {
      return null;
    }
    boolean endsPoll = flight != null && receipt.polled() >= flight.slot();
    if (endsPoll) {
      inFlight.remove(device);
    }
    if (device.delivered(receipt, endsPoll)) {
      report(receipt);
    }
    return receipt;
  }

  public long deadline() {
    return Math.min(slotDeadline(), pacer.deadline());
  }

  private long slotDeadline() {
    if (!hasPolled) {
      return beganAt + timing.commandWait().toNanos();
    }
    long shortest = beganAt + timing.slotLength().toNanos();
    if (timing.lockStep() && pacer.deadline() != Long.MAX_VALUE) {
      return Long.MAX_VALUE;
    }
    // A lock-step slot with nobody to poll would otherwise take no time at all.
    return timing.lockStep() && (idle || !inFlight.isEmpty())
        ? Math.max(shortest, polledAt + timing.answerTimeout().toNanos())
        : shortest;
  }

  public void advance(long now) {
    if (!finished && !hasPolled && now >= slotDeadline()) {
      fallBack(now);
    }
    if (!finished && now >= pacer.deadline()) {
      if (reachesDevices()) {
        release(now);
      } else {
        pacer.dropWaiting();
      }
    }
    if (!finished && hasPolled && now >= slotDeadline()) {
      end(now);
    }
  }

  public boolean isFinished() {
    return finished;
  }

  public GatewayTotals totals() {
    return new GatewayTotals(slots, polls, receipts.delivered(), fallbackSlots);
  }

  private void fallBack(long now) {
    ignoredCommand = true;
    fallbackSlots++;
    if (++fallbacksInARow == FALLBACKS_TO_WARN) {
      LOG.warn(
          "No command in time for cell {} at slot {}: polling round-robin until one comes. Is the"
              + " job running with this fleet?",
          UserText.quoted(cell),
          slot);
    }
    poll(
        members.nextInLine(
            isOver(now) || !reachesDevices() ? 0 : budget, device -> isFree(device, now)),
        now);
  }

  private boolean isFree(Device device, long now) {
    return !inFlight.containsKey(device)
        && !pacer.holds(device)
        && pacer.allows(device, slot, endAfter(now), false);
  }

  private void poll(Collection<Device> devices, long now) {
    hasPolled = true;
    polledAt = now;
    idle = devices.isEmpty();
    for (Device device : devices) {
      members.sendToBack(device);
      airtime.spend(device.rules().size());
      polledUnasked = ignoredCommand;
      pacer.add(device, slot, now);
    }
    release(now);
  }

  private void release(long now) {
    pacer.release(
        now,
        due -> {
          // A source may have become one that is never polled while its poll waited.
          if (!due.device().rules().push()) {
            due.device().polled(due.slot());
            inFlight.put(due.device(), new Flight(due.slot(), now));
            wires.poll(due.device(), due.slot());
            polledAt = now;
            polls++;
          }
        });
  }

  private void end(long now) {
    for (var flights = inFlight.entrySet().iterator(); flights.hasNext(); ) {
      Map.Entry<Device, Flight> entry = flights.next();
      Flight flight = entry.getValue();
      if (now - flight.sentAt() >= timing.answerTimeout().toNanos()
          || flight.slot() + plan.settings().pollTimeout() <= slot + 1) {
        report(new Receipt(cell, slot, entry.getKey().id(), false, flight.slot(), flight.slot()));
        wires.unanswered(entry.getKey());
        flights.remove();
      }
    }
    finished = slots == plan.slots();
    if (!finished) {
      // Fixed slots keep to the clock: they do not drift, and after a pause some are skipped.
      long length = timing.slotLength().toNanos();
      long passed = timing.lockStep() ? 1 : (now - beganAt) / length;
      Tick next = Tick.of(cell, slot + passed, receipts.countOfSlot());
      OptionalLong wanted = wires.resumeAfter(cell, next.slot());
      if (wanted.isPresent()) {
        // Their slots mean nothing on the job's count.
        inFlight.clear();
        pacer.dropWaiting();
        next = Tick.of(cell, wanted.getAsLong(), 0).asIgnored();
      }
      begin(
          ignoredCommand ? next.asIgnored() : next,
          timing.lockStep() ? now : beganAt + passed * length);
    }
  }

  /** The time by which a poll of this slot must have gone out. */
  private long endAfter(long now) {
    return (timing.lockStep() ? now + 1 : beganAt) + timing.slotLength().toNanos();
  }

  private boolean isOver(long time) {
    return !timing.lockStep() && time - beganAt >= timing.slotLength().toNanos();
  }

  private void report(Receipt receipt) {
    if (!finished && members.has(receipt.source())) {
      receipts.send(receipt);
    }
  }
}
