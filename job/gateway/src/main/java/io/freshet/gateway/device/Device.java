package io.freshet.gateway.device;

import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A device, and what the gateway remembers to match its answers to its polls. */
public final class Device {
  private static final long NONE = Answer.NONE;

  private final String cell;
  private final String id;
  private PollRules rules = PollRules.NONE;
  private DeviceEndpoint endpoint = DeviceEndpoint.UNSTATED;
  private Protocol protocol;

  /** The slot of the last poll, until that is answered. */
  private long unanswered = NONE;

  private long lastPolled = NONE;
  private long lastSampled;
  private long lastStamp = NONE;
  private long slotOfLastStamp;

  Device(String cell, String id, Protocol protocol) {
    this.cell = cell;
    this.id = id;
    this.protocol = protocol;
  }

  public String cell() {
    return cell;
  }

  public String id() {
    return id;
  }

  public PollRules rules() {
    return rules;
  }

  DeviceEndpoint endpoint() {
    return endpoint;
  }

  String address() {
    return endpoint.addressOr(id);
  }

  Protocol protocol() {
    return protocol;
  }

  void describe(Source source, Protocol newProtocol) {
    rules = source.rules();
    endpoint = source.endpoint();
    protocol = newProtocol;
  }

  public void polled(long slot) {
    unanswered = slot;
  }

  /**
   * Dates a good answer that came in {@code slot}. Returns null if it cannot be dated.
   *
   * @param slotOfStamp gives the slot in which a time fell, and {@code slot} for the future
   */
  public @Nullable Receipt receiptFor(
      Answer answer, long slot, int pollTimeout, LongUnaryOperator slotOfStamp) {
    if (answer.polled() == Answer.UNKNOWN_POLL && answer.stamp() == NONE) {
      return null;
    }
    // A device may use the names of these fields for something else, such as a time of day.
    long sampled = answer.sampled() <= slot ? answer.sampled() : NONE;
    if (answer.stamp() != NONE) {
      // A stamp that comes again keeps its slot, even if the gateway's clock was set meanwhile.
      sampled =
          answer.stamp() == lastStamp ? slotOfLastStamp : slotOfStamp.applyAsLong(answer.stamp());
      lastStamp = answer.stamp();
      slotOfLastStamp = sampled;
    }
    long polled =
        answer.polled() >= 0 && answer.polled() <= slot
            ? answer.polled()
            : likelyPoll(slot, sampled, pollTimeout);
    return new Receipt(cell, slot, id, true, polled, sampled == NONE ? polled : sampled);
  }

  /** A message that names no poll answers the last one, unless the device has sent it by itself. */
  private long likelyPoll(long slot, long sampled, int pollTimeout) {
    boolean unasked =
        unanswered == NONE
            || rules.push()
            || protocol.numbersItsAnswers()
            || (protocol.stampsItsAnswers()
                && (sampled == NONE ? slot : sampled) >= unanswered + pollTimeout);
    return unasked ? slot : unanswered;
  }

  /** Notes a delivery, and returns whether it is more than a repeat of the one before. */
  public boolean delivered(Receipt receipt, boolean endsPoll) {
    boolean sameData = lastPolled != NONE && receipt.sampled() == lastSampled;
    boolean repeat =
        sameData && (receipt.polled() == lastPolled || (protocol.stampsItsAnswers() && !endsPoll));
    unanswered = receipt.polled() >= unanswered ? NONE : unanswered;
    lastPolled = receipt.polled();
    lastSampled = receipt.sampled();
    return !repeat;
  }
}
