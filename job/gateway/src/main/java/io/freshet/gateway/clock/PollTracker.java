package io.freshet.gateway.clock;

import static io.freshet.gateway.transport.DeviceMessage.ABSENT;
import static java.util.Objects.requireNonNull;

import io.freshet.core.device.DeviceKind;
import io.freshet.core.message.Receipt;
import io.freshet.gateway.device.DeviceAnswer;
import io.freshet.gateway.transport.Device;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongToIntFunction;
import org.jspecify.annotations.Nullable;

/** Matches a cell's answers to its polls, and reports each answer or timeout as a receipt. */
final class PollTracker {
  private record OpenPoll(long slot, long sentNanos) {}

  private record ClosedPoll(long slot, int size) {}

  /** A device's last poll and answer, kept to work out an answer's slots and to spot repeats. */
  private static final class History {
    /** The slot of the last poll, even if it has timed out. ABSENT once data has come for it. */
    long unansweredSlot = ABSENT;

    long lastPolledSlot = ABSENT;
    long lastSampledSlot = ABSENT;
    long lastTimestampMillis = ABSENT;
    long slotOfLastTimestamp;
  }

  private final int timeoutSlots;
  private final long timeoutNanos;
  private final ReceiptSender receipts;
  private final LongToIntFunction sizeOfNanos;
  private final SlotStartTimes slotStarts;
  private final Map<Device, OpenPoll> openPolls = new LinkedHashMap<>();
  private final Map<Device, History> histories = new HashMap<>();
  private long slot;

  /** {@code sizeOfNanos} gives a receipt's size from the time for which its poll held the link. */
  PollTracker(ClockSettings settings, ReceiptSender receipts, LongToIntFunction sizeOfNanos) {
    this.sizeOfNanos = sizeOfNanos;
    this.timeoutSlots = settings.fleet().pollTimeout();
    this.timeoutNanos = settings.timing().answerTimeout().toNanos();
    this.receipts = receipts;
    this.slotStarts = new SlotStartTimes(settings);
  }

  /** Begins a slot whose tick has been sent. */
  void beginSlot(long newSlot, long startNanos) {
    moveTo(newSlot, startNanos);
    receipts.beginSlot(slot);
  }

  /** Dates further receipts by a later slot, which has no tick of its own. */
  void moveTo(long newSlot, long startNanos) {
    slot = newSlot;
    slotStarts.record(slot, startNanos);
  }

  void onPollSent(Device device, long polledSlot, long now) {
    histories.computeIfAbsent(device, key -> new History()).unansweredSlot = polledSlot;
    openPolls.put(device, new OpenPoll(polledSlot, now));
  }

  /** Sends an answer's receipt unless it is a repeat. Null if it has no data of a known age. */
  @Nullable Receipt onAnswer(DeviceAnswer answer, long now, long nowEpochMillis) {
    Device device = answer.device();
    OpenPoll poll = openPolls.get(device);
    if (!answer.hasData()
        && poll != null
        && (answer.polledSlot() == ABSENT || answer.polledSlot() == poll.slot)) {
      sendMiss(device, close(device, answer.heldNanos(), now));
    }
    if (!answer.hasData() || answer.isUndatable()) {
      return null;
    }
    History history = histories.computeIfAbsent(device, key -> new History());
    // A slot in the future is ignored, since a device may use a field named "sampled" or "polled"
    // for something else.
    long sampled = answer.sampledSlot() <= slot ? answer.sampledSlot() : ABSENT;
    if (answer.timestampMillis() != ABSENT) {
      // A repeated timestamp maps to the same slot, even if the system clock was adjusted since.
      if (answer.timestampMillis() != history.lastTimestampMillis) {
        history.lastTimestampMillis = answer.timestampMillis();
        history.slotOfLastTimestamp =
            slotStarts.slotOf(answer.timestampMillis(), now, nowEpochMillis);
      }
      sampled = history.slotOfLastTimestamp;
    }
    long polled =
        answer.polledSlot() >= 0 && answer.polledSlot() <= slot
            ? answer.polledSlot()
            : guessPolledSlot(device, history.unansweredSlot, sampled);
    sampled = sampled == ABSENT ? polled : sampled;

    boolean closesPoll = poll != null && polled >= poll.slot;
    int size = closesPoll ? close(device, answer.heldNanos(), now).size : Receipt.UNMEASURED;
    Receipt receipt = new Receipt(device.cell(), slot, device.id(), true, polled, sampled, size);
    boolean isRepeat =
        sampled == history.lastSampledSlot
            && (polled == history.lastPolledSlot || (sendsTimestamps(device) && !closesPoll));
    if (!isRepeat) {
      receipts.send(receipt);
    }
    history.unansweredSlot = polled >= history.unansweredSlot ? ABSENT : history.unansweredSlot;
    history.lastPolledSlot = polled;
    history.lastSampledSlot = sampled;
    return receipt;
  }

  /**
   * The slot of the poll that a message answers, if the message does not say: the device's
   * unanswered poll, or the current slot if the device seems to have sent it unasked.
   */
  private long guessPolledSlot(Device device, long unansweredSlot, long sampled) {
    boolean unasked =
        unansweredSlot == ABSENT
            || device.rules().push()
            || device.kind().answersHaveRequest()
            || (sendsTimestamps(device)
                && (sampled == ABSENT ? slot : sampled) >= unansweredSlot + timeoutSlots);
    return unasked ? slot : unansweredSlot;
  }

  private static boolean sendsTimestamps(Device device) {
    return device.kind().pointers().containsKey(DeviceKind.Pointer.TIME);
  }

  /**
   * At a slot's end, reports the polls that have timed out as misses. Returns their devices.
   *
   * @param byAnswerTimeout whether that counts too, and not only the fleet's {@code pollTimeout}
   */
  List<Device> reportTimeouts(long now, boolean byAnswerTimeout) {
    List<Device> timedOut = new ArrayList<>();
    openPolls.forEach(
        (device, poll) -> {
          if ((byAnswerTimeout && now - poll.sentNanos >= timeoutNanos)
              || poll.slot + timeoutSlots <= slot + 1) {
            timedOut.add(device);
          }
        });
    timedOut.forEach(device -> reportMiss(device, now));
    return timedOut;
  }

  void reportMiss(Device device, long now) {
    sendMiss(device, close(device, ABSENT, now));
  }

  private void sendMiss(Device device, ClosedPoll poll) {
    receipts.send(
        new Receipt(device.cell(), slot, device.id(), false, poll.slot, poll.slot, poll.size));
  }

  /** Ends a poll. It has held the link until now, unless the transport has measured that time. */
  private ClosedPoll close(Device device, long heldNanos, long now) {
    OpenPoll poll = requireNonNull(openPolls.remove(device));
    return new ClosedPoll(
        poll.slot, sizeOfNanos.applyAsInt(heldNanos == ABSENT ? now - poll.sentNanos : heldNanos));
  }

  boolean hasOpenPoll(Device device) {
    return openPolls.containsKey(device);
  }

  boolean hasOpenPolls() {
    return !openPolls.isEmpty();
  }

  void dropOpenPolls() {
    openPolls.clear();
  }

  void forget(Device device) {
    openPolls.remove(device);
    histories.remove(device);
  }
}
