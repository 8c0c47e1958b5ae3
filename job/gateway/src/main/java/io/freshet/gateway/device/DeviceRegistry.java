package io.freshet.gateway.device;

import io.freshet.core.device.DeviceKinds;
import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Tells the transport of the devices of all cells, and turns their messages into answers. It also
 * counts the devices, so that no message on the sources topic can exhaust the gateway's heap.
 */
public final class DeviceRegistry {
  /** The heap that a device takes, with its topic, its subscription and its last poll. */
  private static final long DEVICE_BYTES = 1600;

  private final DeviceKinds kinds;
  private final Transport transport;
  private final AnswerWarnings warnings = new AnswerWarnings();
  private final long capacity;
  private long reserved;

  public DeviceRegistry(DeviceKinds kinds, Transport transport, HeapAllowance heap) {
    this.kinds = kinds;
    this.transport = transport;
    this.capacity = heap.bytesFor(HeapUse.GATEWAY_DEVICES) / DEVICE_BYTES;
  }

  /** Creates a device. The transport is told of it at the first {@link #update}. */
  public Device create(String cell, String id) {
    Device device = new Device(cell, id);
    reserve(1);
    warnings.countDevice(device, 1);
    return device;
  }

  /** Copies a source's settings to its device. Throws if its answers cannot be received yet. */
  public void update(Device device, Source source) {
    warnings.countDevice(device, -1);
    device.update(source, kinds);
    warnings.countDevice(device, 1);
    transport.put(device);
  }

  public void remove(Device device) {
    reserve(-1);
    warnings.countDevice(device, -1);
    transport.remove(device);
  }

  /** Finds a message's sender and interprets its payload. Null if it is from no known device. */
  public @Nullable DeviceAnswer read(DeviceMessage message) {
    Transport.Sender sender = transport.senderOf(message);
    if (sender == null) {
      warnings.onUnknownSender(message);
      return null;
    }
    DeviceAnswer answer = DeviceAnswer.of(sender, message);
    String failure = message.outcome == null ? null : message.outcome.failure();
    if (failure == null) {
      warnings.onAnswer(answer, message);
    } else {
      warnings.onFailure(sender.device(), failure);
      onTimeout(sender.device());
    }
    return answer;
  }

  public void onTimeout(Device device) {
    warnings.onTimeout(device, transport);
  }

  /** Counts this many devices against the heap limit. A negative count releases them. */
  public void reserve(long devices) {
    reserved += devices;
  }

  public long freeCapacity() {
    return Math.max(0, capacity - reserved);
  }

  public String describeCapacity() {
    return String.format(
        Locale.ROOT,
        "the gateway's heap has room for %,d devices, of which %,d are taken",
        capacity,
        reserved);
  }
}
