package io.freshet.gateway.transport;

import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A way of reaching devices, such as MQTT. It only carries messages: the gateway judges answers,
 * times polls out and writes receipts. The gateway calls every method from one thread, and only
 * {@link #start} and {@link #close} may block.
 */
public interface Transport extends AutoCloseable {
  /**
   * The device that sent a message.
   *
   * @param polledSlot the slot of the poll that the message answers, {@link #UNKNOWN_POLL}, or
   *     {@link DeviceMessage#ABSENT} if the message names no poll
   */
  record Sender(Device device, long polledSlot) {
    /** The message names a poll that this gateway did not make, or no longer remembers. */
    public static final long UNKNOWN_POLL = -1;
  }

  /** A period in which the link held polls back, so that they may have arrived only at its end. */
  record Stall(long fromNanos, long untilNanos) {
    public static final Stall NONE = new Stall(Long.MAX_VALUE, Long.MAX_VALUE);
  }

  /** Connects or throws. From then on, any thread may pass what it receives to the listener. */
  void start(Consumer<DeviceMessage> listener, LongSupplier nanoClock);

  /**
   * Adds or updates a device, before or after {@link #start}. Throws a {@code BadInputException} if
   * its answers cannot be received yet; the device still counts as added.
   */
  void put(Device device);

  void remove(Device device);

  void poll(Device device, long slot);

  /** Marks the end of a batch of polls. */
  default void flush() {}

  /** Finds the sender of a message that the listener was given. Null if it is no known device. */
  @Nullable Sender senderOf(DeviceMessage message);

  /** Whether polls can go out and answers come in. While they cannot, the gateway polls nobody. */
  boolean isUp(String cell);

  /** Whether the cell's link is known to carry only one request at a time. */
  default boolean isBus(String cell) {
    return false;
  }

  /** Whether the transport times its requests, and ends every poll with an outcome. */
  default boolean reportsMisses() {
    return false;
  }

  /** Whether a poll of this device could go out at once. On a bus, others go first if not. */
  default boolean isReadyFor(Device device) {
    return true;
  }

  /** The last period in which polls were held up. Set it before {@link #isUp} is true again. */
  default Stall lastStall() {
    return Stall.NONE;
  }

  /** What the operator should check if no device of this device's kind answers. */
  String likelyCausesOfSilence(Device device);

  @Override
  void close();
}
